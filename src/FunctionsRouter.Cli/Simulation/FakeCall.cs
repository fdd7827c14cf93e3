using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>One call to the fake provider, and the ways of answering it.</summary>
internal sealed partial class FakeCall(HttpContext http, JsonElement body)
{
    private static readonly object ServerError = new { error = new { message = "The server had an error.", type = "server_error" } };

    public HttpContext Http => http;

    public JsonElement Body => body;

    // Copied, because the server reuses its request objects.
    public string Path { get; } = http.Request.Path + http.Request.QueryString;

    public IReadOnlyDictionary<string, string> Headers { get; } =
        http.Request.Headers.ToDictionary(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);

    public FakeFormat Format { get; } = FakeFormat.For(http.Request.Path.Value ?? "");

    /// <summary>The model in the body. Gemini's calls have none.</summary>
    public string Model => body.Get("model").Text() ?? "";

    /// <summary>The model in the body, or else in the path, as for Gemini, Vertex AI and Bedrock.</summary>
    public string ModelAsked =>
        Format is FakeGeminiFormat || Path.Contains("/publishers/", StringComparison.Ordinal)
            ? Path.Split(':')[0].Split('/')[^1]
            : FakeBedrockFormat.ModelIn(Path) ?? Model;

    public bool IsStreamed =>
        body.Get("stream").IsTrue()
        || Path.Contains(":streamGenerateContent", StringComparison.Ordinal)
        || Path.EndsWith("/converse-stream", StringComparison.Ordinal);

    public string Prompt => string.Join('\n', body.Get("messages").Or(body.Get("input")).Items().Select(json => new Message(json).Text()));

    /// <summary>The caller left before the answer was whole.</summary>
    public bool WasCancelled { get; set; }

    public Task SendAsync(object json, int status = 200)
    {
        http.Response.StatusCode = status;
        http.Response.ContentType = "application/json";
        return http.Response.WriteAsync(json as string ?? RouterJson.Serialize(json), http.RequestAborted);
    }

    public Task FailAsync(int status, string code, string message)
    {
        var error = new
        {
            message,
            type = code,
            code,
        };
        return SendAsync(new { error }, status);
    }

    public Task EventAsync(object json)
    {
        if (!http.Response.HasStarted)
        {
            http.Response.ContentType = Format.StreamType;
        }

        return http.Response.Body.WriteAsync(Format.Event(json as string ?? RouterJson.Serialize(json)), http.RequestAborted).AsTask();
    }

    public Task DeltaAsync(object delta, string? finishReason = null) => EventAsync(FakeOpenAIFormat.Chunk(delta, finishReason));

    public Task AnswerAsync(string text) => AnswerAsync(new Behaviour { Text = text }, FaultKind.None);

    public Task AnswerAsync(Behaviour behaviour, FaultKind fault)
    {
        var text = behaviour.Text ?? $"This is a simulated answer from {ModelAsked}.";
        var words = Word().Matches(text).Select(word => word.Value).ToList();
        var input = Math.Max(1, body.Get("messages").Or(body.Get("contents")).Or(body.Get("input")).Raw().Length / 4);
        return IsStreamed
            ? StreamAsync(words, input, behaviour, fault)
            : SendWholeAsync(Format.Whole(text, input, words.Count), behaviour, fault);
    }

    private async Task SendWholeAsync(object answer, Behaviour behaviour, FaultKind fault)
    {
        await Task.Delay(fault == FaultKind.Stall ? Timeout.Infinite : behaviour.DelayMs, http.RequestAborted);
        var whole = answer as string ?? RouterJson.Serialize(answer);
        var sent = fault switch
        {
            FaultKind.ErrorEvent => ServerError,
            FaultKind.Cut => whole[..(whole.Length / 2)],
            FaultKind.Garbage => "<html>Bad gateway</html>",
            _ => whole,
        };
        await SendAsync(sent);
    }

    private async Task StreamAsync(List<string> words, int input, Behaviour behaviour, FaultKind fault)
    {
        await EventsAsync(Format.Opening(input));
        await Task.Delay(behaviour.DelayMs, http.RequestAborted);
        var spoken = fault switch
        {
            FaultKind.None => words.Count,
            FaultKind.ErrorEvent => 0,
            _ => behaviour.AfterWords,
        };
        foreach (var word in words.Take(spoken))
        {
            await EventAsync(Format.Word(word));
            await Task.Delay(behaviour.WordDelayMs, http.RequestAborted);
        }

        switch (fault)
        {
            case FaultKind.None:
                await EventsAsync(Format.Closing(input, words.Count));
                break;
            case FaultKind.ErrorEvent:
                await EventAsync(ServerError);
                break;
            case FaultKind.Garbage:
                await EventAsync("{\"choices\": [{\"del");
                break;
            case FaultKind.Stall:
                await Task.Delay(Timeout.Infinite, http.RequestAborted);
                break;
        }
    }

    private async Task EventsAsync(IEnumerable<object> events)
    {
        foreach (var item in events)
        {
            await EventAsync(item);
        }
    }

    [GeneratedRegex(@"\s*\S+\s*$|\s*\S+")]
    private static partial Regex Word();
}
