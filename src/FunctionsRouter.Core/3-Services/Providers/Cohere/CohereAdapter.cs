using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Cohere;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Cohere's v2 chat and embed.</summary>
internal sealed class CohereAdapter : ProviderAdapter
{
    private static readonly NativeFormat Format = new("seed", "frequency_penalty", "presence_penalty", "top_k");

    public override bool Serves(ModelRequest request) => request is ChatRequest or EmbeddingRequest { Texts.Count: > 0 };

    protected override (UpstreamCall, Adjustments) Write(ModelRequest request, StateOwner owner)
    {
        if (request is EmbeddingRequest embedding)
        {
            return Embed(embedding, owner.Model);
        }

        var target = new TargetRequest((ChatRequest)request, owner, Format);
        return (new("/v2/chat", Chat(target).ToBytes(target.Bytes), CohereReader.Read), target.Changes);
    }

    private static JsonObject Chat(TargetRequest target)
    {
        // Cohere cannot be told which tool to call, so it is offered only that one.
        var offered = target.Functions.Where(function => target.ForcedTool is null || function.Get("name").Is(target.ForcedTool));
        var tools = offered.Select(Tool).ToJsonArray();
        if (tools.Count < target.Functions.Count())
        {
            target.Changes.Add("tools", "was cut down to the tool that 'tool_choice' names");
        }

        target.Clamp("top_p", 0.01, 0.99);
        target.Clamp("frequency_penalty", 0, 1);
        target.Clamp("presence_penalty", 0, 1);
        var body = new JsonObject
        {
            ["model"] = target.Model.Config.Model,
            ["messages"] = target.Turns.Select(turn => CohereMessages.Write(turn, target)).ToJsonArray(),
            ["tools"] = tools,
            ["tool_choice"] = tools.Count == 0 ? null : ToolChoice(target),
            ["response_format"] = target.WantsJson ? JsonFormat(target) : null,
            ["max_tokens"] = target.MaxTokens,
            ["temperature"] = target["temperature"].Node(),
            ["p"] = target["top_p"].Node(),
            ["k"] = target["top_k"].Node(),
            ["seed"] = target["seed"].Node(),
            ["frequency_penalty"] = Penalty(target["frequency_penalty"]),
            ["presence_penalty"] = Penalty(target["presence_penalty"]),
            ["stop_sequences"] = target.StopSequences,
            ["thinking"] = Thinking(target),
            ["stream"] = target.Stream ? true : null,
        };
        return target.WithUnknownFields(body);
    }

    private static string? ToolChoice(TargetRequest target) =>
        target.ForcedTool is not null || target["tool_choice"].Is("required") ? "REQUIRED"
        : target["tool_choice"].Is("none") ? "NONE"
        : null;

    private static JsonObject JsonFormat(TargetRequest target) =>
        new JsonObject { ["type"] = "json_object", ["json_schema"] = target.Schema.Node() }.Trimmed();

    private static JsonNode? Thinking(TargetRequest target)
    {
        var given = target.Take("thinking");
        if (target.Effort is null)
        {
            // Claude has a field of the same name, in another shape.
            if (!given.Get("budget_tokens").Exists() && !given.Get("type").Is("adaptive"))
            {
                return given.Node();
            }

            target.Changes.Add("thinking", "was put into this vendor's form");
            return new JsonObject { ["type"] = "enabled", ["token_budget"] = given.Get("budget_tokens").Node() }.Trimmed();
        }

        if (given.Exists())
        {
            target.Changes.Add("thinking", "gave way to 'reasoning_effort'");
        }

        return new JsonObject
        {
            ["type"] = target.Reasons ? "enabled" : "disabled",
            ["token_budget"] = target.Reasons ? target.ThinkingBudget : null,
        }.Trimmed();
    }

    private static JsonNode? Penalty(JsonElement value) => value.Number() > 0 ? value.Node() : null;

    private static JsonObject Tool(JsonElement function) =>
        new()
        {
            ["type"] = "function",
            ["function"] = new JsonObject
            {
                ["name"] = function.Get("name").Node(),
                ["description"] = function.Get("description").Node(),
                ["parameters"] =
                    function.Get("parameters").Node() ?? new JsonObject { ["type"] = "object", ["properties"] = new JsonObject() },
            }.Trimmed(),
        };

    private static (UpstreamCall, Adjustments) Embed(EmbeddingRequest request, Model model)
    {
        var parameters = new TargetParameters(request, model);
        var body = new JsonObject
        {
            ["model"] = model.Config.Model,
            ["texts"] = request.Texts.Select(text => text.Node()).ToJsonArray(),
            ["input_type"] = parameters.Take("input_type").Text() ?? "search_document",
            ["embedding_types"] = new JsonArray("float"),
            ["output_dimension"] = parameters.Take("dimensions").Node(),
        };
        parameters.Take(Embeddings.EncodingField);
        parameters.DropTheRest();
        return (new("/v2/embed", body.Trimmed().ToBytes(), json => CohereReader.ReadEmbeddings(request, json)), parameters.Changes);
    }
}
