using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>One call to the fake provider, and the ways of answering it in OpenAI's format.</summary>
internal sealed partial class FakeCall(HttpContext http, JsonElement body)
{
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
        (http.Response.StatusCode, http.Response.ContentType) = (status, "application/json");
        return http.Response.WriteAsync(json as string ?? Wire.Serialize(json), http.RequestAborted);
    }

    public Task FailAsync(int status, string code, string message) =>
        SendAsync(
            new
            {
                error = new
                {
                    message,
                    type = code,
                    code,
                },
            },
            status
        );

    public Task EventAsync(object json)
    {
        if (!http.Response.HasStarted)
        {
            http.Response.ContentType = "text/event-stream";
        }

        return http.Response.WriteAsync($"data: {json as string ?? Wire.Serialize(json)}\n\n", http.RequestAborted);
    }

    public Task DeltaAsync(object delta, string? finishReason = null) =>
        EventAsync(
            new
            {
                id = "fake",
                @object = "chat.completion.chunk",
                choices = new[]
                {
                    new
                    {
                        index = 0,
                        delta,
                        finish_reason = finishReason,
                    },
                },
            }
        );

    public Task AnswerAsync(string text) => AnswerAsync(new Behaviour { Text = text }, FaultKind.None);

    public async Task AnswerAsync(Behaviour behaviour, FaultKind fault)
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
        var error = new { error = new { message = "The server had an error.", type = "server_error" } };
        if (!IsStreamed)
        {
            await Task.Delay(fault == FaultKind.Stall ? Timeout.Infinite : behaviour.DelayMs, http.RequestAborted);
            var whole = Wire.Serialize(
                new
                {
                    id = "fake",
                    @object = "chat.completion",
                    choices = new[]
                    {
                        new
                        {
                            index = 0,
                            message = new { role = "assistant", content = text },
                            finish_reason = "stop",
                        },
                    },
                    usage,
                }
            );
            await SendAsync(
                fault switch
                {
                    FaultKind.ErrorEvent => error,
                    FaultKind.Cut => whole[..(whole.Length / 2)],
                    FaultKind.Garbage => "<html>Bad gateway</html>",
                    _ => whole,
                }
            );
            return;
        }

        await DeltaAsync(new { role = "assistant", content = "" });
        await Task.Delay(behaviour.DelayMs, http.RequestAborted);
        foreach (
            var word in words.Take(
                fault switch
                {
                    FaultKind.None => words.Count,
                    FaultKind.ErrorEvent => 0,
                    _ => behaviour.AfterWords,
                }
            )
        )
        {
            await DeltaAsync(new { content = word });
            await Task.Delay(behaviour.WordDelayMs, http.RequestAborted);
        }

        await (
            fault switch
            {
                FaultKind.None => DeltaAsync(new { }, "stop"),
                FaultKind.ErrorEvent => EventAsync(error),
                FaultKind.Garbage => EventAsync("{\"choices\": [{\"del"),
                FaultKind.Stall => Task.Delay(Timeout.Infinite, http.RequestAborted),
                _ => Task.CompletedTask,
            }
        );
        if (fault == FaultKind.None)
        {
            await EventAsync(new { choices = Array.Empty<int>(), usage });
            await EventAsync("[DONE]");
        }
    }

    [GeneratedRegex(@"\s*\S+\s*$|\s*\S+")]
    private static partial Regex Word();
}
