using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Cohere's v2 chat and embed.</summary>
internal sealed class CohereAdapter : ProviderAdapter
{
    public override bool Serves(ModelRequest request) => request is ChatRequest or EmbeddingRequest { Texts.Count: > 0 };

    public override UpstreamCall Translate(ModelRequest request, StateOwner owner) =>
        request is EmbeddingRequest embedding
            ? Embed(embedding, owner.Model)
            : new("/v2/chat", Chat(new((ChatRequest)request, owner)).ToBytes(), CohereReader.Read);

    private static JsonObject Chat(TargetRequest target)
    {
        // Cohere cannot be told which tool to call, so it is offered only that one.
        var offered = target.Functions.Where(function => target.ForcedTool is null || function.Get("name").Is(target.ForcedTool));
        var tools = offered.Select(Tool).ToJsonArray();
        var body = new JsonObject
        {
            ["model"] = target.Model.Config.Model,
            ["messages"] = target.Turns.Select(Message).ToJsonArray(),
            ["tools"] = tools,
            ["tool_choice"] = tools.Count == 0 ? null : ToolChoice(target),
            ["response_format"] = target.WantsJson ? JsonFormat(target) : null,
            ["max_tokens"] = target.MaxTokens,
            ["temperature"] = target["temperature"].Node(),
            ["p"] = target["top_p"].Number() is { } p ? Math.Clamp(p, 0.01, 0.99) : null,
            ["seed"] = target["seed"].Node(),
            ["frequency_penalty"] = Penalty(target["frequency_penalty"]),
            ["presence_penalty"] = Penalty(target["presence_penalty"]),
            ["stop_sequences"] = target.StopSequences,
            ["thinking"] = target.Effort is null ? null : Thinking(target),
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

    private static JsonObject Thinking(TargetRequest target) =>
        target.Reasons ? new() { ["type"] = "enabled", ["token_budget"] = target.ThinkingBudget } : new() { ["type"] = "disabled" };

    private static double? Penalty(JsonElement value) => value.Number() is > 0 and var penalty ? Math.Min(penalty, 1) : null;

    private static JsonObject? Message(Turn turn)
    {
        var message = turn.Message;
        if (turn.Answers is { } answered)
        {
            return new()
            {
                ["role"] = "tool",
                ["tool_call_id"] = answered.Id,
                ["content"] = message.Text(),
            };
        }

        if (turn.Calls.Count > 0)
        {
            var calls = turn.Calls.Select(call => new JsonObject
            {
                ["id"] = call.Id,
                ["type"] = "function",
                ["function"] = new JsonObject { ["name"] = call.Name, ["arguments"] = call.Arguments.GetRawText() },
            });
            return new JsonObject
            {
                ["role"] = "assistant",
                ["tool_plan"] = message.Parts().Any() ? message.Text() : null,
                ["tool_calls"] = calls.ToJsonArray(),
            }.Trimmed();
        }

        var parts = message.Parts().Select(Part).ToJsonArray();
        if (parts.Count == 0)
        {
            return null;
        }

        return new()
        {
            ["role"] = message.IsSystem ? "system" : message.Role.Text(),
            ["content"] = message.Content.IsText() ? message.Content.Node() : parts,
        };
    }

    private static JsonObject Part(ContentPart part)
    {
        if (part.Kind == PartKind.Text)
        {
            return new() { ["type"] = "text", ["text"] = part.Value.Node() };
        }

        var image = new JsonObject { ["url"] = part.Value.Node() };
        return new() { ["type"] = "image_url", ["image_url"] = image };
    }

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

    private static UpstreamCall Embed(EmbeddingRequest request, Model model)
    {
        var parameters = request.ParametersFor(model);
        var body = new JsonObject
        {
            ["model"] = model.Config.Model,
            ["texts"] = request.Texts.Select(text => text.Node()).ToJsonArray(),
            ["input_type"] = parameters.GetValueOrDefault("input_type").Text() ?? "search_document",
            ["embedding_types"] = new JsonArray("float"),
            ["output_dimension"] = parameters.GetValueOrDefault("dimensions").Node(),
        };
        return new("/v2/embed", body.Trimmed().ToBytes(), json => CohereReader.ReadEmbeddings(request, json));
    }
}
