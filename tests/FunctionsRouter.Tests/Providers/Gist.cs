namespace FunctionsRouter.Tests.Providers;

/// <summary>What a client ends up with, whether the answer was streamed or not.</summary>
/// <param name="Calls">As "name(arguments)", in the order of their indexes.</param>
internal sealed record Gist(string Text, string Reasoning, string Calls, string? Finish, string Tokens)
{
    public static Gist Of(HttpAnswer answer)
    {
        List<JsonElement> parts = answer.Json.Exists() ? [answer.Json] : answer.Events;
        var messages = parts.ConvertAll(part => part.At("choices.0.message").Or(part.At("choices.0.delta")));
        var calls = messages
            .SelectMany(message =>
                message
                    .Get("tool_calls")
                    .Items()
                    .Select((call, position) => (Index: call.Get("index").Count() ?? position, Function: call.Get("function")))
            )
            .GroupBy(piece => piece.Index, piece => piece.Function)
            .ToList();
        Assert.Equal(Enumerable.Range(0, calls.Count), calls.Select(call => call.Key));
        var usage = parts[^1].Get("usage");
        return new(
            string.Concat(messages.Select(message => message.Get("content").Or(message.Get("refusal")).Text())),
            string.Concat(messages.Select(message => message.Get("reasoning_content").Text())),
            string.Join(
                ' ',
                calls.Select(call =>
                    $"{call.First().Get("name")}({JsonNode.Parse(string.Concat(call.Select(piece => piece.Get("arguments").Text())))!.AsObject().ToJsonString()})"
                )
            ),
            parts.Select(part => part.At("choices.0.finish_reason").Text()).SingleOrDefault(reason => reason is not null),
            usage.Get("estimated").IsTrue() ? "estimated" : $"{usage.Get("prompt_tokens")}+{usage.Get("completion_tokens")}"
        );
    }
}
