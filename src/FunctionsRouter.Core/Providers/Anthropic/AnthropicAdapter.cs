using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Anthropic's Messages API.</summary>
internal sealed class AnthropicAdapter : ProviderAdapter
{
    private const int SmallestBudget = 1024;

    public override void Authorize(HttpRequestMessage message, string? key)
    {
        message.Headers.Add("anthropic-version", "2023-06-01");
        message.Headers.TryAddWithoutValidation("x-api-key", key);
    }

    public override UpstreamCall Translate(ModelRequest request, Model model)
    {
        var target = new TargetRequest((ChatRequest)request, model);

        // Anthropic requires a limit, and the prompt plus that limit must fit the window.
        var room = Math.Max(SmallestBudget, (model.ContextWindow ?? int.MaxValue) - request.Size.Estimate * 5 / 4);
        var maxTokens = target.MaxTokens ?? Math.Min(room, model.MaxOutputTokens ?? 4096 + (target.Reasons ? target.ThinkingBudget : 0));
        var thinking = Thinking(target, maxTokens);
        var body = new JsonObject
        {
            ["model"] = model.Config.Model,
            ["max_tokens"] = maxTokens,
            ["system"] = SystemBlocks(target).ToJsonArray(),
            ["messages"] = Turn.MergeByRole(
                target
                    .Turns.Where(turn => !turn.Message.IsSystem)
                    .Select(turn => (turn.Message.IsAssistant ? "assistant" : "user", Blocks(turn).ToJsonArray())),
                "content"
            ),
            ["tools"] = target.Functions.Select(Tool).ToJsonArray(),
            ["tool_choice"] = target.Functions.Any() ? ToolChoice(target) : null,
            ["stop_sequences"] = target.StopSequences,
            ["temperature"] = target["temperature"].Node(),
            ["top_p"] = target["top_p"].Node(),
            ["thinking"] = thinking,
            ["output_config"] = new JsonObject
            {
                ["effort"] =
                    (string?)thinking?["type"] == "adaptive"
                        ? target.Effort switch
                        {
                            "minimal" => "low",
                            "xhigh" => "max",
                            var same => same,
                        }
                        : null,
                ["format"] = target.Schema.Exists()
                    ? new JsonObject { ["type"] = "json_schema", ["schema"] = Closed(target.Schema) }
                    : null,
            }.OrNullIfEmpty(),
            ["stream"] = target.Stream ? true : null,
        };
        return new("/v1/messages", target.WithUnknownFields(body).ToBytes(), new AnthropicReader().Read);
    }

    private static IEnumerable<JsonObject> SystemBlocks(TargetRequest target)
    {
        var blocks = target.Turns.Where(turn => turn.Message.IsSystem).SelectMany(turn => turn.Message.Parts().Select(Block));

        // There is no JSON mode without a schema.
        return target.WantsJson && !target.Schema.Exists()
            ? blocks.Append(new() { ["type"] = "text", ["text"] = "Answer with one valid JSON object and nothing else." })
            : blocks;
    }

    private static IEnumerable<JsonNode?> Blocks(Turn turn)
    {
        var content = turn.Message.Parts().Select(Block);
        if (turn.Answers is { } answered)
        {
            return
            [
                new JsonObject
                {
                    ["type"] = "tool_result",
                    ["tool_use_id"] = answered.Id,
                    ["content"] = content.ToJsonArray(),
                }.Trimmed(),
            ];
        }

        return
        [
            .. turn.Calls.SelectMany(call => call.State.Items()).Where(AnthropicReader.IsThinking).Select(block => block.Node()),
            .. content,
            .. turn.Calls.Select(call => new JsonObject
            {
                ["type"] = "tool_use",
                ["id"] = call.Id,
                ["name"] = call.Name,
                ["input"] = call.Arguments.Node(),
            }),
        ];
    }

    private static JsonObject Block(ContentPart part)
    {
        var block =
            part.Kind == PartKind.Text
                ? new JsonObject { ["type"] = "text", ["text"] = part.Value.Node() }
                : new JsonObject { ["type"] = part.Kind == PartKind.Image ? "image" : "document", ["source"] = Source(part) };
        block["cache_control"] = part.Json.Get("cache_control").Node();
        return block.Trimmed();
    }

    private static JsonObject Source(ContentPart part)
    {
        if (part is { Kind: PartKind.Image, IsInline: false })
        {
            return new() { ["type"] = "url", ["url"] = part.Value.Node() };
        }

        var (mediaType, data) = part.InlineData();
        return new()
        {
            ["type"] = "base64",
            ["media_type"] = mediaType,
            ["data"] = data,
        };
    }

    private static JsonObject Tool(JsonElement function) =>
        new JsonObject
        {
            ["name"] = function.Get("name").Node(),
            ["description"] = function.Get("description").Node(),
            ["input_schema"] = function.Get("parameters").Get("type").Exists()
                ? function.Get("parameters").Node()
                : new JsonObject
                {
                    ["type"] = "object",
                    ["properties"] = function.Get("parameters").Get("properties").Node() ?? new JsonObject(),
                },
            ["strict"] = function.Get("strict").IsTrue() ? true : null,
        }.Trimmed();

    private static JsonObject? ToolChoice(TargetRequest target)
    {
        var serial = target["parallel_tool_calls"].ValueKind == JsonValueKind.False;
        var type = target.ForcedTool is not null
            ? "tool"
            : target["tool_choice"].Text() switch
            {
                "required" => "any",
                null when serial => "auto",
                var same => same,
            };
        return type is null
            ? null
            : new JsonObject
            {
                ["type"] = type,
                ["name"] = target.ForcedTool,
                ["disable_parallel_tool_use"] = serial && type != "none" ? true : null,
            }.Trimmed();
    }

    private static JsonObject? Thinking(TargetRequest target, int maxTokens)
    {
        // A tool loop must open with this provider's signed thinking. One that another model began goes on without.
        var opening = target
            .Turns.Skip(target.Turns.FindLastIndex(turn => turn.Message.IsUser) + 1)
            .FirstOrDefault(turn => turn.Calls.Count > 0);
        var unsigned = opening.Calls is [var first, ..] && !first.State.Exists();
        if (target.Effort == "none" || target.Reasons && unsigned)
        {
            return new() { ["type"] = "disabled" };
        }

        return !target.Reasons ? null
            : target.Model.Rules.Reasoning == ReasoningControl.Adaptive ? new() { ["type"] = "adaptive" }
            : maxTokens > SmallestBudget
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
                copy[field.Name] = new JsonObject(
                    field
                        .Value.Fields()
                        .DistinctBy(inner => inner.Name)
                        .Select(inner => KeyValuePair.Create(inner.Name, Closed(inner.Value)))
                );
            }
        }

        if (schema.Get("type").Is("object") || schema.Get("properties").Exists())
        {
            copy["additionalProperties"] ??= false;
        }

        return copy;
    }
}
