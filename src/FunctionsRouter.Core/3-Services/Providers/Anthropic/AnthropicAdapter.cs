using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Anthropic's Messages API.</summary>
internal sealed class AnthropicAdapter : ProviderAdapter
{
    private const int SmallestBudget = 1024;
    private const int DefaultMaxTokens = 4096;

    public override void Authorize(HttpRequestMessage message, string? key)
    {
        message.Headers.Add("anthropic-version", "2023-06-01");
        message.Headers.TryAddWithoutValidation("x-api-key", key);
    }

    public override UpstreamCall Translate(ModelRequest request, StateOwner owner)
    {
        var model = owner.Model;
        var target = new TargetRequest((ChatRequest)request, owner);

        var maxTokens = target.MaxTokens ?? AssumedLimit(target, request.Size.Estimate);
        var thinking = Thinking(target, maxTokens);
        var body = new JsonObject
        {
            ["model"] = model.Config.Model,
            ["max_tokens"] = maxTokens,
            ["system"] = AnthropicMessages.System(target),
            ["messages"] = AnthropicMessages.Conversation(target),
            ["tools"] = target.Functions.Select(Tool).ToJsonArray(),
            ["tool_choice"] = target.Functions.Any() ? ToolChoice(target) : null,
            ["stop_sequences"] = target.StopSequences,
            ["temperature"] = target["temperature"].Node(),
            ["top_p"] = target["top_p"].Node(),
            ["thinking"] = thinking,
            ["output_config"] = OutputConfig(target, isAdaptive: (string?)thinking?["type"] == "adaptive"),
            ["stream"] = target.Stream ? true : null,
        };
        return new("/v1/messages", target.WithUnknownFields(body).ToBytes(), new AnthropicReader().Read);
    }

    // Anthropic requires a limit, and the prompt plus that limit must fit the window.
    private static int AssumedLimit(TargetRequest target, int promptTokens)
    {
        var room = Math.Max(SmallestBudget, (target.Model.ContextWindow ?? int.MaxValue) - promptTokens * 5 / 4);
        var forThinking = target.Reasons ? target.ThinkingBudget : 0;
        return Math.Min(room, target.Model.MaxOutputTokens ?? (DefaultMaxTokens + forThinking));
    }

    private static JsonObject? OutputConfig(TargetRequest target, bool isAdaptive)
    {
        var effort = target.Effort switch
        {
            "minimal" => "low",
            "xhigh" => "max",
            var same => same,
        };
        var format = target.Schema.Exists() ? new JsonObject { ["type"] = "json_schema", ["schema"] = Closed(target.Schema) } : null;
        return new JsonObject { ["effort"] = isAdaptive ? effort : null, ["format"] = format }.OrNullIfEmpty();
    }

    private static JsonObject Tool(JsonElement function) =>
        new JsonObject
        {
            ["name"] = function.Get("name").Node(),
            ["description"] = function.Get("description").Node(),
            ["input_schema"] = InputSchema(function.Get("parameters")),
            ["strict"] = function.Get("strict").IsTrue() ? true : null,
        }.Trimmed();

    private static JsonNode? InputSchema(JsonElement parameters) =>
        parameters.Get("type").Exists()
            ? parameters.Node()
            : new JsonObject { ["type"] = "object", ["properties"] = parameters.Get("properties").Node() ?? new JsonObject() };

    private static JsonObject? ToolChoice(TargetRequest target)
    {
        var serial = target["parallel_tool_calls"].ValueKind == JsonValueKind.False;
        var type = target["tool_choice"].Text() switch
        {
            _ when target.ForcedTool is not null => "tool",
            "required" => "any",
            null when serial => "auto",
            var same => same,
        };
        var choice = new JsonObject
        {
            ["type"] = type,
            ["name"] = target.ForcedTool,
            ["disable_parallel_tool_use"] = serial && type != "none" ? true : null,
        };
        return type is null ? null : choice.Trimmed();
    }

    private static JsonObject? Thinking(TargetRequest target, int maxTokens)
    {
        // A tool loop must open with this provider's signed thinking. One that another model began goes on without.
        var sinceUser = target.Turns.Skip(target.Turns.FindLastIndex(turn => turn.Message.IsUser) + 1);
        var opening = sinceUser.FirstOrDefault(turn => turn.Calls.Count > 0);
        var unsigned = opening.Calls is [var first, ..] && !first.State.Exists();
        if (target.Effort == "none" || target.Reasons && unsigned)
        {
            return new() { ["type"] = "disabled" };
        }

        if (!target.Reasons)
        {
            return null;
        }

        if (target.Model.Rules.Reasoning == ReasoningControl.Adaptive)
        {
            return new() { ["type"] = "adaptive" };
        }

        return maxTokens > SmallestBudget
            ? new() { ["type"] = "enabled", ["budget_tokens"] = Math.Clamp(maxTokens / 2, SmallestBudget, target.ThinkingBudget) }
            : null;
    }

    /// <summary>Anthropic wants every object in a schema closed to other properties.</summary>
    private static JsonNode? Closed(JsonElement schema)
    {
        if (!schema.IsObject())
        {
            return schema.IsArray() ? schema.Items().Select(Closed).ToJsonArray() : schema.Node();
        }

        var copy = schema.Editable();
        foreach (var field in schema.Fields())
        {
            if (field.Name is "items" or "prefixItems" or "anyOf" or "oneOf")
            {
                copy[field.Name] = Closed(field.Value);
            }
            else if (field.Name is "properties" or "$defs" or "definitions")
            {
                var members = field.Value.Fields().DistinctBy(inner => inner.Name);
                copy[field.Name] = new JsonObject(members.Select(inner => KeyValuePair.Create(inner.Name, Closed(inner.Value))));
            }
        }

        if (schema.Get("type").Is("object") || schema.Get("properties").Exists())
        {
            copy["additionalProperties"] ??= false;
        }

        return copy;
    }
}
