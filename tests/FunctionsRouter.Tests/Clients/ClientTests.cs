using System.ClientModel;
using System.Diagnostics;
using Azure.AI.OpenAI;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Cli.Simulation.Strict;

namespace FunctionsRouter.Tests.Clients;

/// <summary>The real client packages, each given only the router's address and a key. Those from npm are driven by the files in tests/clients.</summary>
public class ClientTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Answer = """{"n": 3}""";
    private static readonly string Folder = Path.Combine(Expect.Root, "tests", "clients");

    public static TheoryData<string> Scripts => [.. Directory.GetFiles(Folder, "*.test.mjs").Select(path => Path.GetFileName(path))];

    [Theory, MemberData(nameof(Scripts))]
    public async Task The_clients_from_npm_work(string script)
    {
        Assert.SkipUnless(Directory.Exists(Path.Combine(Folder, "node_modules")), "Run: npm ci --prefix tests/clients");
        await RunAsync("node", script);
    }

    [Theory]
    [InlineData("chat")]
    [InlineData("responses")]
    public async Task Microsoft_Extensions_AI_runs_tool_loops_and_reads_typed_answers(string format)
    {
        // It is built with the tests, in the same configuration.
        var built = Path.GetRelativePath(Path.Combine(Expect.Root, "tests", "FunctionsRouter.Tests"), AppContext.BaseDirectory);
        var output = await RunAsync("dotnet", Path.Combine("dotnet", built, "ExtensionsClient.dll"), format, "auto", "gpt", "claude");

        Assert.Equal(Enumerable.Repeat($"{Answer} {Answer} 3,3 3", 3), output.TrimEnd().Split(Environment.NewLine));
    }

    [Fact]
    public async Task Azures_client_for_dotnet_works()
    {
        var azure = new AzureOpenAIClient(new(Admin.Url), new ApiKeyCredential(await ArrangeAsync()));
        var chat = azure.GetChatClient("claude");

        Assert.Equal(Answer, (await chat.CompleteChatAsync("Count.")).Value.Content[0].Text);
        var streamed = "";
        await foreach (var update in chat.CompleteChatStreamingAsync("Count."))
        {
            streamed += string.Concat(update.ContentUpdate.Select(part => part.Text));
        }

        Assert.Equal(Answer, streamed);
        Assert.False((await azure.GetEmbeddingClient("vectors").GenerateEmbeddingAsync("hi")).Value.ToFloats().IsEmpty);
        Assert.Equal("simulated", (await azure.GetImageClient("pictures").GenerateImageAsync("hi")).Value.ImageBytes.ToString());
    }

    /// <summary>Calls the first tool that it is offered, once, and then answers. It refuses what its vendor would.</summary>
    private static async Task ConverseAsync(FakeCall call)
    {
        var isClaude = call.Format is FakeAnthropicFormat;
        var tool = call.Body.At(isClaude ? "tools.0.name" : "tools.0.function.name").Text();
        if (StrictVendor.Objection(Vendor.OpenAI, call) is { } objection)
        {
            await call.FailAsync(400, "invalid_request_error", objection);
        }
        else if (tool is null || call.Body.Get("messages").Items().Any(message => message.Get("role").Is("assistant")))
        {
            await call.AnswerAsync(Answer);
        }
        else
        {
            foreach (
                var json in (isClaude ? ClaudesCall(tool, call.IsStreamed) : OpenAIsCall(tool, call.IsStreamed)).Select(TestJson.Quoted)
            )
            {
                await (call.IsStreamed ? call.EventAsync(json) : call.SendAsync(json));
            }
        }
    }

    private static string[] OpenAIsCall(string tool, bool streamed) =>
        [
            $$$"""{'choices': [{'{{{(streamed ? "delta" : "message")}}}': {'tool_calls': [{'index': 0, 'id': 'call_1', 'function': {'name': '{{{tool}}}', 'arguments': '{\'n\': 3}'}}]}, 'finish_reason': 'tool_calls'}]}""",
        ];

    private static string[] ClaudesCall(string tool, bool streamed)
    {
        const string Head = "'id': 'msg_1', 'type': 'message', 'role': 'assistant', 'usage': {'input_tokens': 9, 'output_tokens': 1}";
        var block = $"'type': 'tool_use', 'id': 'toolu_1', 'name': '{tool}'";
        return streamed
            ?
            [
                $"{{'type': 'message_start', 'message': {{{Head}, 'content': []}}}}",
                $"{{'type': 'content_block_start', 'index': 0, 'content_block': {{{block}, 'input': {{}}}}}}",
                @"{'type': 'content_block_delta', 'index': 0, 'delta': {'type': 'input_json_delta', 'partial_json': '{\'n\': 3}'}}",
                "{'type': 'content_block_stop', 'index': 0}",
                "{'type': 'message_delta', 'delta': {'stop_reason': 'tool_use'}, 'usage': {'output_tokens': 5}}",
            ]
            : [$"{{{Head}, 'content': [{{{block}, 'input': {{'n': 3}}}}], 'stop_reason': 'tool_use'}}"];
    }

    /// <summary>Gives a caller's key.</summary>
    private async Task<string> ArrangeAsync()
    {
        await ConfigureAsync(
            """
            'providers': {'openai': {'kind': 'openai', 'base_url': 'URL/v1'}, 'anthropic': {'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}},
            'retry': {'max_retries': 0}, 'circuit': {'failure_threshold': 1000},
            'models': [{'id': 'down', 'priority': 9, 'fallback': 'gpt'}, {'id': 'gpt', 'model': 'gpt-4.1'}, {'id': 'claude', 'provider': 'anthropic', 'model': 'claude-sonnet-5'},
                {'id': 'cut'}, {'id': 'vectors', 'kind': 'embedding'}, {'id': 'pictures', 'kind': 'image'}]
            """
        );
        Fake.Fail("down", FaultKind.Overloaded);
        Fake.Fail("cut", FaultKind.Cut);
        Fake.Script("gpt-4.1", ConverseAsync);
        Fake.Script("claude-sonnet-5", ConverseAsync);
        return (await Admin.NewKeyAsync()).Key!;
    }

    /// <summary>Gives what the program has printed.</summary>
    private async Task<string> RunAsync(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Folder };

        // The SDKs read addresses and keys from variables, and must not find the developer's own.
        foreach (var name in start.Environment.Keys.Where(name => name.Split('_')[0] is "ANTHROPIC" or "OPENAI" or "AZURE").ToList())
        {
            start.Environment.Remove(name);
        }

        (start.Environment["ROUTER_URL"], start.Environment["ROUTER_KEY"]) = (Admin.Url, await ArrangeAsync());
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        using var client = Process.Start(start)!;
        var output = await Task.WhenAll(client.StandardOutput.ReadToEndAsync(), client.StandardError.ReadToEndAsync());
        await client.WaitForExitAsync();

        Assert.True(client.ExitCode == 0, string.Concat(output));
        Assert.NotEmpty(Fake.Calls);
        return output[0];
    }
}
