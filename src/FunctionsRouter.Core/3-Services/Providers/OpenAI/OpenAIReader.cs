using System.Text;
using FunctionsRouter.Core.Catalog;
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

    private JsonObject Signed => _signed ??= [];

    public Reply Read(JsonElement json)
    {
        _serviceTier = json.Get("service_tier").Text() ?? _serviceTier;
        var usage =
            OpenAIUsage.Read(json.Get("usage"), _serviceTier)
            ?? OpenAIUsage.Read(json.Get("x_groq").Get("usage"), _serviceTier)
            ?? OpenAIUsage.Read(json.Get("choices").First().Get("usage"), _serviceTier);
        var choices = new List<Choice>(1);
        foreach (var choice in json.Get("choices").Items())
        {
            if (choice.Get("finish_reason").Is("error") || choice.Get("finish_reason").Is("insufficient_system_resource"))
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

    public static TokenUsage? ReadUsage(JsonElement usage) => OpenAIUsage.Read(usage);

    private Choice ReadChoice(JsonElement choice)
    {
        var message = choice.Get("message").Or(choice.Get("delta"));
        var content = message.Get("content");

        // Mistral turns the content into a list when the model thinks.
        var reasoning = content.IsArray()
            ? Join(content.Items().SelectMany(part => part.Get("thinking").Items()))
            : message.Get("reasoning_content").Or(message.Get("reasoning")).Text();
        _reasoning?.Append(reasoning);
        KeepSignatures(message);
        return new()
        {
            Index = choice.Get("index").Count() ?? 0,
            Text = content.IsArray() ? Join(content.Items()) : content.Text(),
            Reasoning = reasoning,
            Refusal = message.Get("refusal").Text(),
            ToolCalls = message.Get("tool_calls").IsArray() ? [.. message.Get("tool_calls").Items().Select(ReadCall)] : [],
            FinishReason = choice.Get("finish_reason").Text() switch
            {
                null or "" => null,
                FinishReasons.Length or "model_length" or "max_tokens" => FinishReasons.Length,
                FinishReasons.ToolCalls or FinishReasons.ContentFilter or "function_call" => choice.Get("finish_reason").Text(),
                _ => FinishReasons.Stop,
            },
            Source = choice,
        };
    }

    private ToolCall ReadCall(JsonElement call)
    {
        var target = call.Get("function").Or(call.Get("custom"));
        var arguments = target.Get("arguments").Or(target.Get("input"));
        var name = target.Get("name").Text();
        return new(call.Get("index").Count(), call.Get("id").Text(), name, arguments.ToString())
        {
            IsCustom = call.Get("custom").Exists(),
            ProviderState = name is null ? null : TakeState(call),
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

    private static string? Join(IEnumerable<JsonElement> parts) =>
        string.Concat(parts.Select(part => part.Get("text").Text())) is { Length: > 0 } text ? text : null;
}
