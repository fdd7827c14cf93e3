using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads one answer of Anthropic's, whole or event by event.</summary>
internal sealed class AnthropicReader
{
    private static readonly string[] MessageFields = ["id", "type", "role", "model", "content", "stop_reason", "usage"];

    private readonly AnthropicBlocks _blocks = new();
    private JsonElement _firstUsage;

    public static bool IsThinking(JsonElement block) => block.Get("type").Text() is "thinking" or "redacted_thinking";

    public Reply Read(JsonElement json)
    {
        var index = json.Get("index").Count();
        var delta = json.Get("delta");
        switch (json.Get("type").Text())
        {
            case "message_start":
                _firstUsage = json.Get("message").Get("usage");
                return new()
                {
                    Usage = AnthropicUsage.Read(_firstUsage, default),
                    Source = ExtraFields.Others(json.Get("message"), MessageFields),
                };
            case "content_block_start":
                return Piece(_blocks.Start(json.Get("content_block"), index), json);
            case "content_block_delta":
                return Piece(_blocks.Continue(delta, index), json);
            case "content_block_stop":
                _blocks.End(index);
                return Piece(new() { SourceMessage = _blocks.TakeFields() }, json);
            case "message_delta":
                var fields = new ExtraFields().Copy(json, "type", "delta", "usage").Copy(delta, MessageFields);
                return Finish(new(), delta, json.Get("usage")) with { Source = fields.Take() };
            case var _ when json.Get("content").IsArray():
                return ReadWhole(json);
            case null or "ping" or "message_stop":
                return new() { Source = ExtraFields.Others(json, "type") };
            default:
                return new() { Source = new ExtraFields().Set("events", new JsonArray(json.Node())).Take() };
        }
    }

    private static Reply Piece(Choice choice, JsonElement json) =>
        new() { Choices = [choice], Source = ExtraFields.Others(json, "type", "index", "delta", "content_block") };

    private Reply ReadWhole(JsonElement message)
    {
        var blocks = new List<Choice>();
        foreach (var (index, block) in message.Get("content").Items().Index())
        {
            blocks.Add(_blocks.Start(block, index));
            _blocks.End(index);
        }

        var whole = new Choice
        {
            Text = string.Concat(blocks.Select(block => block.Text)),
            Reasoning = string.Concat(blocks.Select(block => block.Reasoning)),
            ToolCalls = [.. blocks.SelectMany(block => block.ToolCalls)],
            SourceMessage = _blocks.TakeFields(),
        };
        return Finish(whole, message, message.Get("usage")) with { Source = ExtraFields.Others(message, MessageFields) };
    }

    private Reply Finish(Choice choice, JsonElement message, JsonElement lastUsage)
    {
        var reason = message.Get("stop_reason").Text();
        var usage = AnthropicUsage.Read(_firstUsage, lastUsage);
        if (reason == "model_context_window_exceeded" && !_blocks.HasBegun)
        {
            return new()
            {
                Failure = new(Outcome.ContextOverflow, "The prompt left no room for an answer in the context window."),
                Usage = usage,
            };
        }

        var finish = reason switch
        {
            null => null,
            "max_tokens" or "model_context_window_exceeded" or "pause_turn" => FinishReasons.Length,
            "refusal" => FinishReasons.ContentFilter,
            _ => FinishReasons.Stop,
        };
        var native = reason is "end_turn" or "tool_use" or "max_tokens" ? null : reason;
        return Reply.Of(choice with { FinishReason = finish, NativeFinishReason = native }, usage);
    }
}
