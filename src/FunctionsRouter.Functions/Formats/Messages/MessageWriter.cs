using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Writes an answer as one of Anthropic's messages: Claude's own, or a translation.</summary>
/// <param name="body">The request.</param>
internal sealed class MessageWriter(RequestContext context, JsonElement body, MessagesTools tools)
{
    // A client that has turned thinking off expects text as the first block.
    public bool ShowsThinking { get; } = !body.Get("thinking").Get("type").Is("disabled");

    public static JsonObject TextBlock(string text) => new() { ["type"] = "text", ["text"] = text };

    /// <summary>The empty signature tells it from Claude's thinking when it comes back.</summary>
    public static JsonObject ThinkingBlock(string text) =>
        new()
        {
            ["type"] = "thinking",
            ["thinking"] = text,
            ["signature"] = "",
        };

    public JsonObject CallBlock(ToolCall call, JsonElement input) =>
        new()
        {
            ["type"] = "tool_use",
            ["id"] = call.Id,
            ["name"] = tools.NameForCaller(call.Name),
            ["input"] = input.IsObject() ? input.Node() : new JsonObject(),
        };

    /// <summary>A message without content or a stop reason, as a stream begins.</summary>
    public JsonObject Empty(string model, TokenUsage usage) =>
        new()
        {
            ["id"] = $"msg_{context.Id.AsSpan(RequestIds.Prefix.Length)}",
            ["type"] = "message",
            ["role"] = "assistant",
            ["model"] = model,
            ["content"] = new JsonArray(),
            ["stop_reason"] = null,
            ["stop_sequence"] = null,
            ["usage"] = Usage(usage),
        };

    public JsonObject Whole(Answer answer)
    {
        var choice = answer.Reply.First;
        if (answer.Reply.NativeMessage is { ValueKind: JsonValueKind.Object } native)
        {
            return WithText(native, choice.Text ?? "");
        }

        var message = Ending(answer);
        var text = choice.Text + choice.Refusal;
        JsonNode?[] blocks =
        [
            ShowsThinking && !string.IsNullOrEmpty(choice.Reasoning) ? ThinkingBlock(choice.Reasoning) : null,
            IsText(text, choice) ? TextBlock(text) : null,
            .. choice.ToolCalls.Select(call => CallBlock(call, JsonText.ParseOrNothing(call.Arguments))),
        ];
        message["content"] = blocks.ToJsonArray();
        return message;
    }

    /// <summary>A translated message without its content.</summary>
    public JsonObject Ending(Answer answer)
    {
        var choice = answer.Reply.First;

        // Of OpenAI's kind of server, only some say which sequence they stopped at.
        var stoppedAt = choice.Source.Get("stop_reason").Or(answer.Reply.Source.Get("stop_sequence")).Text();
        stoppedAt = body.Get("stop_sequences").Items().Any(stop => stop.Text() == stoppedAt) ? stoppedAt : null;
        var message = Empty(answer.Routed.Model, answer.Reply.Usage ?? new(0, 0));
        message["stop_sequence"] = stoppedAt;
        message["stop_reason"] = choice.FinishReason switch
        {
            FinishReasons.Length => "max_tokens",
            FinishReasons.ContentFilter => "refusal",
            _ when choice.ToolCalls.Count > 0 => "tool_use",
            _ when !string.IsNullOrEmpty(choice.Refusal) => "refusal",
            _ => stoppedAt is null ? "end_turn" : "stop_sequence",
        };
        var others = new JsonObject
        {
            ["completion"] = ExtraFields.Others(answer.Reply.Source, OwnFields.Completion).Node(),
            ["choice"] = ExtraFields.Others(choice.Source, OwnFields.Choice).Node(),
            ["message"] = ExtraFields.Others(choice.SourceMessage, [.. OwnFields.Message, MessageOrigin.Field]).Node(),
        };
        if (others.OrNullIfEmpty() is not null)
        {
            message["provider_fields"] = others;
        }

        return message;
    }

    // Claude refuses a block of white space when the conversation comes to it.
    private static bool IsText(string text, Choice choice) =>
        choice.ToolCalls.Count > 0 ? !string.IsNullOrWhiteSpace(text) : text.Length > 0;

    // Unlike OpenAI's, this format's input does not include cached tokens.
    private static JsonObject Usage(TokenUsage usage) =>
        new JsonObject
        {
            ["input_tokens"] = Math.Max(0, usage.Input - usage.CacheRead - usage.CacheWrite),
            ["cache_creation_input_tokens"] = usage.CacheWrite,
            ["cache_read_input_tokens"] = usage.CacheRead,
            ["output_tokens"] = usage.Output,
            ["output_tokens_details"] = usage.Reasoning > 0 ? new JsonObject { ["thinking_tokens"] = usage.Reasoning } : null,
            ["estimated"] = usage.Estimated ? true : null,
        }.Trimmed();

    // The text differs from Claude's own only where the router has repaired its JSON.
    private static JsonObject WithText(JsonElement native, string text)
    {
        var message = native.Editable();
        var blocks = native.Get("content").Items().ToLookup(block => block.Get("type").Is("text"));
        if (string.Concat(blocks[true].Select(block => block.Get("text").Text())) != text)
        {
            message["content"] = blocks[false].Select(block => block.Node()).Append(TextBlock(text)).ToJsonArray();
        }

        message.Remove("router");
        return message;
    }
}
