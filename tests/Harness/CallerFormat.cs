namespace FunctionsRouter.Tests.Support;

/// <summary>One of the router's formats for a conversation, as its callers write and read it.</summary>
/// <param name="Prompt">The fields that ask a question, which stands in the place of PROMPT.</param>
internal sealed record CallerFormat(string Path, string Prompt)
{
    private const string Turns = "'messages': [{'role': 'user', 'content': 'PROMPT'}]";

    public static readonly CallerFormat Route = new("/v1/route", "'query': 'PROMPT'");
    public static readonly CallerFormat Chat = new("/v1/chat/completions", Turns);
    public static readonly CallerFormat Responses = new("/v1/responses", "'input': 'PROMPT'");
    public static readonly CallerFormat Messages = new("/v1/messages", $"'max_tokens': 100, {Turns}");
    public static readonly CallerFormat[] All = [Route, Chat, Responses, Messages];

    /// <param name="options">The router's own options.</param>
    /// <param name="store">Whether a response of the Responses format is stored.</param>
    public Task<HttpAnswer> AskAsync(Client caller, string model, string prompt, bool stream, string options = "", bool store = false)
    {
        string[] fields =
        [
            $"'model': '{model}'",
            Prompt.Replace("PROMPT", prompt, StringComparison.Ordinal),
            stream ? "'stream': true" : "",
            this == Route ? options : $"'router': {{{options}}}",
            this == Responses && !store ? "'store': false" : "",
        ];
        return caller.PostAsync(Path, $"{{{string.Join(", ", fields.Where(field => field != ""))}}}");
    }

    /// <summary>The text of an answer that says it is whole. Null for any other.</summary>
    public string? WholeText(HttpAnswer answer) =>
        answer.Status != 200 ? null
        : answer.Json.Exists() ? WholeText(answer.Json)
        : this == Responses ? Deltas(answer, "response.completed", "response.output_text.delta", "delta")
        : this == Messages ? Deltas(answer, "message_stop", "content_block_delta", "delta.text")
        : answer.IsDone ? answer.Streamed
        : null;

    private string? WholeText(JsonElement body) =>
        this == Route ? body.Get("answer").Text() ?? ""
        : this == Chat ? body.At("choices.0.message.content").Text() ?? ""
        : this == Messages ? string.Concat(body.Get("content").Each("text"))
        : body.Get("status").Is("completed")
            ? string.Concat(
                body.Get("output")
                    .Items()
                    .Where(item => item.Get("type").Is("message"))
                    .SelectMany(item => item.Get("content").Each("text"))
            )
        : null;

    private static string? Deltas(HttpAnswer answer, string end, string delta, string path)
    {
        var events = answer.Events.ToLookup(item => item.Get("type").ToString());
        return events.Contains(end) ? string.Concat(events[delta].Select(item => item.At(path).Text())) : null;
    }
}
