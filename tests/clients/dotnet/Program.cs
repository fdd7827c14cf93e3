// ClientTests starts the router, runs this with a format and some models, and compares what it prints.
using System.ClientModel;
using Microsoft.Extensions.AI;
using OpenAI;

var key = new ApiKeyCredential(Environment.GetEnvironmentVariable("ROUTER_KEY")!);
var openAI = new OpenAIClient(key, new() { Endpoint = new($"{Environment.GetEnvironmentVariable("ROUTER_URL")}/v1") });
foreach (var model in args[1..])
{
    var plain = args[0] == "responses" ? openAI.GetResponsesClient().AsIChatClient(model) : openAI.GetChatClient(model).AsIChatClient();
    using var client = plain.AsBuilder().UseFunctionInvocation().Build();
    var inputs = new List<int>();
    var options = new ChatOptions { Tools = [AIFunctionFactory.Create((int n) => inputs.Add(n), "count")] };

    var whole = await client.GetResponseAsync("Count.", options);
    var streamed = await client.GetStreamingResponseAsync("Count.", options).ToChatResponseAsync();
    var typed = await client.GetResponseAsync<Counted>("Count.");
    Console.WriteLine($"{whole.Text} {streamed.Text} {string.Join(',', inputs)} {typed.Result.N}");
}

internal sealed record Counted(int N);
