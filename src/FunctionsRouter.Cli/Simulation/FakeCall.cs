using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>One call to the fake provider, and the ways of answering it in OpenAI's format.</summary>
internal sealed partial class FakeCall(HttpContext http, JsonElement body)
{
    private static readonly object ServerError = new { error = new { message = "The server had an error.", type = "server_error" } };

    public HttpContext Http => http;

    public JsonElement Body => body;

    // Copied, because the server reuses its request objects.
    public string Path { get; } = http.Request.Path + http.Request.QueryString;

    public IReadOnlyDictionary<string, string> Headers { get; } =
        http.Request.Headers.ToDictionary(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);

    public string Model => body.Get("model").Text() ?? "";

    public bool IsStreamed => body.Get("stream").IsTrue();

    public string Prompt => string.Join('\n', body.Get("messages").Items().Select(json => new Message(json).Text()));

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
            http.Response.ContentType = "text/event-stream";
        }

        return http.Response.WriteAsync($"data: {json as string ?? RouterJson.Serialize(json)}\n\n", http.RequestAborted);
    }

    public Task DeltaAsync(object delta, string? finishReason = null)
    {
        var choice = new
        {
            index = 0,
            delta,
            finish_reason = finishReason,
        };
        var chunk = new
        {
            id = "fake",
            @object = "chat.completion.chunk",
            choices = new[] { choice },
        };
        return EventAsync(chunk);
    }

    public Task AnswerAsync(string text) => AnswerAsync(new Behaviour { Text = text }, FaultKind.None);

    public Task AnswerAsync(Behaviour behaviour, FaultKind fault)
    {
        var text = behaviour.Text ?? $"This is a simulated answer from {Model}.";
        var words = Word().Matches(text).Select(word => word.Value).ToList();
        var input = Math.Max(1, body.Get("messages").Raw().Length / 4);
        var usage = new
        {
            prompt_tokens = input,
            completion_tokens = words.Count,
            total_tokens = input + words.Count,
        };
        return IsStreamed ? StreamAsync(words, usage, behaviour, fault) : SendWholeAsync(text, usage, behaviour, fault);
    }

    private async Task SendWholeAsync(string text, object usage, Behaviour behaviour, FaultKind fault)
    {
        await Task.Delay(fault == FaultKind.Stall ? Timeout.Infinite : behaviour.DelayMs, http.RequestAborted);
        var choice = new
        {
            index = 0,
            message = new { role = "assistant", content = text },
            finish_reason = "stop",
        };
        var completion = new
        {
            id = "fake",
            @object = "chat.completion",
            choices = new[] { choice },
            usage,
        };
        var whole = RouterJson.Serialize(completion);
        var sent = fault switch
        {
            FaultKind.ErrorEvent => ServerError,
            FaultKind.Cut => whole[..(whole.Length / 2)],
            FaultKind.Garbage => "<html>Bad gateway</html>",
            _ => whole,
        };
        await SendAsync(sent);
    }

    private async Task StreamAsync(List<string> words, object usage, Behaviour behaviour, FaultKind fault)
    {
        await DeltaAsync(new { role = "assistant", content = "" });
        await Task.Delay(behaviour.DelayMs, http.RequestAborted);
        var spoken = fault switch
        {
            FaultKind.None => words.Count,
            FaultKind.ErrorEvent => 0,
            _ => behaviour.AfterWords,
        };
        foreach (var word in words.Take(spoken))
        {
            await DeltaAsync(new { content = word });
            await Task.Delay(behaviour.WordDelayMs, http.RequestAborted);
        }

        switch (fault)
        {
            case FaultKind.None:
                await DeltaAsync(new { }, "stop");
                await EventAsync(new { choices = Array.Empty<int>(), usage });
                await EventAsync("[DONE]");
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

    [GeneratedRegex(@"\s*\S+\s*$|\s*\S+")]
    private static partial Regex Word();
}
