using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Anthropic;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Anthropic's Messages API.</summary>
internal class AnthropicAdapter : ProviderAdapter
{
    public const string Path = "/v1/messages";
    public const string VersionHeader = "anthropic-version";
    private const int DefaultMaxTokens = 4096;

    private static readonly NativeFormat Format = new("parallel_tool_calls")
    {
        SystemInFront = true,
        CacheMarks = true,
        StrictTools = true,
        JsonMode = false,
    };

    public override bool SpeaksMessages => true;

    public override void Authorize(HttpRequestMessage message, string? key)
    {
        if (!message.Headers.Contains(VersionHeader))
        {
            message.Headers.Add(VersionHeader, "2023-06-01");
        }

        if (key is not null)
        {
            message.Headers.TryAddWithoutValidation("x-api-key", key);
        }
    }

    protected override bool TakesHeader(string name) => name == CallHeaders.AnthropicBeta;

    /// <summary>Gives the path for a finished body, and fits that body to the host.</summary>
    protected virtual string Address(JsonObject body, Model model, bool streams) => Path;

    protected override (UpstreamCall, Adjustments) Write(ModelRequest request, StateOwner owner)
    {
        if (request.Native?.AddedIn((ChatRequest)request) is { } added)
        {
            return new AnthropicPassThrough((ChatRequest)request, owner.Model).Write(
                added,
                other => Write(other, owner).Item1.Body,
                Address
            );
        }

        var target = new TargetRequest((ChatRequest)request, owner, Format);
        var maxTokens = target.MaxTokens ?? AssumedLimit(target, request.Size.Estimate);

        // In the order in which Anthropic reads a prompt, which the marks follow.
        var marks = new AnthropicCacheMarks(target);
        var tools = target["tools"]
            .Items()
            .Select(tool => marks.Put(Tool(tool.Get("function"), target), tool, tool.Get("function")))
            .ToJsonArray();
        var (system, messages) = new AnthropicMessages(target, marks).Write();
        marks.KeepWithinLimit();

        var body = new JsonObject
        {
            ["model"] = owner.Model.Config.Model,
            ["max_tokens"] = maxTokens,
            ["system"] = system,
            ["messages"] = messages,
            ["tools"] = tools,
            ["tool_choice"] = ToolChoice(target),
            ["stop_sequences"] = target.StopSequences,
            ["temperature"] = target["temperature"].Node(),
            ["top_p"] = target["top_p"].Node(),
            ["thinking"] = AnthropicThinking.Take(target, maxTokens),
            ["output_config"] = OutputConfig(target),
            ["stream"] = target.Stream ? true : null,
        };
        body = target.WithUnknownFields(body);
        var path = Address(body, owner.Model, target.Stream);
        return (new(path, body.ToBytes(target.Bytes), new AnthropicReader().Read), target.Changes);
    }

    // Anthropic requires a limit, and the prompt plus that limit must fit the window.
    public static int AssumedLimit(TargetRequest target, int promptTokens)
    {
        var room = Math.Max(AnthropicThinking.SmallestBudget, (target.Model.ContextWindow ?? int.MaxValue) - promptTokens * 5 / 4);
        var forThinking = target.Reasons ? target.ThinkingBudget : target["thinking"].Get("budget_tokens").Count() ?? 0;
        return Math.Min(room, target.Model.MaxOutputTokens ?? (DefaultMaxTokens + forThinking));
    }

    private static JsonObject? OutputConfig(TargetRequest target)
    {
        var effort = AnthropicThinking.TakeEffort(target);
        var format = target.Schema.Exists() ? new JsonObject { ["type"] = "json_schema", ["schema"] = target.Schema.Node() } : null;
        return new JsonObject { ["effort"] = effort, ["format"] = format }.OrNullIfEmpty();
    }

    private static JsonObject Tool(JsonElement function, TargetRequest target) =>
        new JsonObject
        {
            ["name"] = function.Get("name").Node(),
            ["description"] = function.Get("description").Node(),
            ["input_schema"] = InputSchema(function, target),
            ["strict"] = function.Get("strict").IsTrue() ? true : null,
        }.Trimmed();

    public static JsonNode? InputSchema(JsonElement function, TargetRequest target)
    {
        var parameters = function.Get("parameters");
        if (parameters.Get("type").Exists())
        {
            return parameters.Node();
        }

        if (parameters.Fields().MoveNext())
        {
            target.Changes.Add("tools[].function.parameters", "was given the type object");
        }

        var schema = parameters.Editable();
        schema["type"] = "object";
        schema["properties"] ??= new JsonObject();
        if (function.Get("strict").IsTrue())
        {
            schema["additionalProperties"] ??= false;
        }

        return schema;
    }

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
}
