using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads one answer in OpenAI's format, whole or chunk by chunk, with the quirks of the compatible providers.</summary>
internal sealed class OpenAIReader(bool returnsReasoning)
{
    /// <summary>Where Gemini's compatible endpoint and OpenRouter put signatures.</summary>
    public static readonly string[] SignedFields = ["extra_content", "thought_signature", "reasoning_details"];

    private readonly StringBuilder? _reasoning = returnsReasoning ? new() : null;
    private JsonObject? _signed;
    private string? _serviceTier;
    private bool _hasReadDelta;
    private bool _hasFinished;

    private JsonObject Signed => _signed ??= [];

    public Reply Read(JsonElement json)
    {
        _serviceTier = json.Get("service_tier").Text() ?? _serviceTier;
        var usage =
            OpenAIUsage.Read(json.Get("usage"), _serviceTier, otherCost: json.Get("cost").Get("usd"))
            ?? OpenAIUsage.Read(json.Get("x_groq").Get("usage"), _serviceTier)
            ?? OpenAIUsage.Read(json.Get("choices").First().Get("usage"), _serviceTier);
        var choices = new List<Choice>(1);
        foreach (var choice in json.Get("choices").Items())
        {
            if (choice.Get("finish_reason").Text() is "error" or "insufficient_system_resource")
            {
                return new()
                {
                    Failure = ProviderFailure.Broken(choice.Get("error").Get("message").Text() ?? "The provider failed while generating."),
                    Usage = usage,
                };
            }

            choices.Add(ReadChoice(choice));
        }

        return new()
        {
            Choices = choices,
            Usage = usage,
            Source = json,
        };
    }

    private Choice ReadChoice(JsonElement choice)
    {
        var message = MessageOf(choice);
        var content = message.Get("content");
        var reasoning = OpenAIContent.Reasoning(message);
        var reason = choice.Get("finish_reason").Text();
        var finish = FinishOf(reason, choice, message);
        _hasFinished |= finish is not null;
        _reasoning?.Append(reasoning);
        KeepSignatures(message);
        return new()
        {
            Index = choice.Get("index").Count() ?? 0,
            Text = OpenAIContent.Text(content),
            Reasoning = reasoning,
            Refusal = message.Get("refusal").Text(),
            ToolCalls = message.Get("tool_calls").IsArray() ? [.. message.Get("tool_calls").Items().Select(ReadCall)] : [],
            FinishReason = finish,
            NativeFinishReason = reason is "" || reason == finish ? null : reason,
            Source = choice,
            SourceMessage = content.IsArray() ? OpenAIContent.WithOtherParts(message) : message,
        };
    }

    // Perplexity sends both: in a stream the message repeats all deltas so far, and in a whole answer the delta is empty.
    private JsonElement MessageOf(JsonElement choice)
    {
        var (message, delta) = (choice.Get("message"), choice.Get("delta"));
        if (!_hasReadDelta && message.Exists() && !delta.HasOthers("role"))
        {
            return message;
        }

        _hasReadDelta |= delta.HasOthers("role");
        return delta;
    }

    private string? FinishOf(string? reason, JsonElement choice, JsonElement message) =>
        reason switch
        {
            // OpenAI ends a stream of audio with the time at which it expires, and no reason.
            null or "" => !_hasFinished
            && message.Get("audio").Get("expires_at").Number() > 0
            && !message.Get("audio").HasOthers("id", "expires_at")
                ? FinishReasons.Stop
                : null,
            _ when IsLength(reason) => FinishReasons.Length,

            // OpenRouter says `tool_calls` even where the limit cut the arguments.
            FinishReasons.ToolCalls when IsLength(choice.Get("native_finish_reason").Text()) => FinishReasons.Length,
            FinishReasons.ToolCalls or FinishReasons.ContentFilter or "function_call" => reason,
            _ => FinishReasons.Stop,
        };

    private static bool IsLength(string? reason) =>
        reason is FinishReasons.Length or "model_length" or "max_tokens" or "MAX_TOKENS" or "max_output_tokens";

    private ToolCall ReadCall(JsonElement call)
    {
        // Some servers send both, one of them empty.
        var isCustom = call.Get("custom").Exists() && call.Get("function").IsBlank() && !call.Get("type").Is("function");
        var target = call.Get(isCustom ? "custom" : "function");
        var arguments = target.Get("arguments").Or(target.Get("input"));
        var name = target.Get("name").Text();
        return new(call.Get("index").Count(), call.Get("id").Text(), name, arguments.ToString())
        {
            IsCustom = isCustom,
            ProviderState = name is null ? null : TakeState(call),
            Source = call,
        };
    }

    private void KeepSignatures(JsonElement message)
    {
        foreach (var name in SignedFields)
        {
            var value = message.Get(name);
            if (value.IsArray())
            {
                Signed[name] ??= new JsonArray();
                foreach (var item in value.Items())
                {
                    (Signed[name] as JsonArray)?.Add(item.Node());
                }
            }
            else if (value.Exists())
            {
                Signed[name] = value.Node();
            }
        }
    }

    private string? TakeState(JsonElement call)
    {
        if (_reasoning is { Length: > 0 })
        {
            Signed["reasoning_content"] = _reasoning.ToString();
            _reasoning.Clear();
        }

        var state = new JsonObject
        {
            ["message"] = _signed,
            ["call"] = new JsonObject { ["extra_content"] = call.Get("extra_content").Node() }.OrNullIfEmpty(),
        };
        _signed = null;
        return state.OrNullIfEmpty()?.ToJsonString();
    }
}
