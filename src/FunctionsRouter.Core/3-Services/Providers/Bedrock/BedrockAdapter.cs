using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Anthropic;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Bedrock's Converse API.</summary>
internal sealed class BedrockAdapter : ProviderAdapter
{
    public const string StreamSuffix = "/converse-stream";

    private const string ModelFields = "additionalModelRequestFields";

    private static readonly string[] OtherOutputLimits =
    [
        "max_tokens",
        "max_completion_tokens",
        "max_gen_len",
        "max_new_tokens",
        "max_output_tokens",
    ];

    private static readonly NativeFormat Format = new("parallel_tool_calls")
    {
        SystemInFront = true,
        JsonMode = false,
        OwnFields =
        [
            ModelFields,
            "additionalModelResponseFieldPaths",
            "guardrailConfig",
            "inferenceConfig",
            "performanceConfig",
            "promptVariables",
            "requestMetadata",
            "serviceTier",
        ],
    };

    /// <summary>The only list at this address. Those of models are another service's.</summary>
    public override string ProbePath => "/async-invoke?maxResults=1";

    protected override (UpstreamCall, Adjustments) Write(ModelRequest request, StateOwner owner)
    {
        var rules = owner.Model.Rules;
        var format = Format with
        {
            CacheMarks = !rules.IsForOthers(BedrockCachePoints.Field),
            StrictTools = rules.JsonOutput != JsonOutput.WithoutSchema,
        };
        var native = format.CacheMarks ? request.Native : null;
        var target = new TargetRequest(
            (ChatRequest)(native is null ? request : request with { Native = MessagesMarks.Carried(native) }),
            owner,
            format
        );

        // Claude gets the limit that it would get from Anthropic, since a thinking budget must lie below it.
        var isClaude = rules.Reasoning is ReasoningControl.Budget or ReasoningControl.Adaptive;
        var maxTokens = target.MaxTokens ?? (isClaude ? AnthropicAdapter.AssumedLimit(target, request.Size.Estimate) : null);

        // In the order in which a model reads a prompt, which the cache points follow.
        var points = new BedrockCachePoints(target, new(native?.Body ?? default));
        var tools = new BedrockTools(target, points);
        var toolConfig = tools.Config();
        var (system, messages) = new BedrockMessages(target, points).Write();
        points.Insert();

        var body = new JsonObject
        {
            ["system"] = system,
            ["messages"] = messages,
            ["toolConfig"] = toolConfig,
            ["inferenceConfig"] = new JsonObject
            {
                ["maxTokens"] = maxTokens,
                ["temperature"] = target["temperature"].Node(),
                ["topP"] = target["top_p"].Node(),
                ["stopSequences"] = target.StopSequences,
            }.OrNullIfEmpty(),
            ["outputConfig"] = OutputConfig(target),
        };
        var forModel = isClaude ? Thinking(target, maxTokens!.Value) : Reasoning(target);
        forModel["tool_choice"] = tools.SerialChoice();
        AddOtherFields(target, body, forModel);

        var path = $"/model/{Uri.EscapeDataString(owner.Model.Config.Model)}{(target.Stream ? StreamSuffix : "/converse")}";
        return (new(path, body.ToBytes(target.Bytes), new BedrockReader().Read), target.Changes);
    }

    private static JsonObject Thinking(TargetRequest target, int maxTokens) =>
        new()
        {
            ["thinking"] = AnthropicThinking.Take(target, maxTokens),
            ["output_config"] = new JsonObject { ["effort"] = AnthropicThinking.TakeEffort(target) }.OrNullIfEmpty(),
        };

    private static JsonObject Reasoning(TargetRequest target)
    {
        var effort = target["reasoning_effort"].Node();
        return target.Rules.Reasoning != ReasoningControl.Level
            ? new() { ["reasoning_effort"] = effort }
            : new()
            {
                ["reasoningConfig"] = target.Reasons ? new JsonObject { ["type"] = "enabled", ["maxReasoningEffort"] = effort } : null,
            };
    }

    private static JsonObject? OutputConfig(TargetRequest target)
    {
        if (!target.Schema.Exists())
        {
            return null;
        }

        var schema = new JsonObject
        {
            ["name"] = target["response_format"].Get("json_schema").Get("name").Text() ?? "answer",
            ["schema"] = RouterJson.Serialize(target.Schema),
        };
        return new()
        {
            ["textFormat"] = new JsonObject
            {
                ["type"] = "json_schema",
                ["structure"] = new JsonObject { ["jsonSchema"] = schema },
            },
        };
    }

    // Converse ignores a field that it does not know, so all but its own go where the model reads them.
    private static void AddOtherFields(TargetRequest target, JsonObject body, JsonObject forModel)
    {
        var own = Format.OwnFields.Where(target.Parameters.ContainsKey).ToDictionary(name => name, target.Take);
        body[ModelFields] = target.WithUnknownFields(forModel);
        target.Parameters.Clear();
        foreach (var (name, value) in own)
        {
            target.Parameters[name] = value;
        }

        target.WithUnknownFields(body);

        // Budgets are reserved for the limit in `inferenceConfig`.
        foreach (var name in OtherOutputLimits.Where(forModel.Remove))
        {
            target.Changes.LeftOut($"{ModelFields}.{name}", "the request's own output limit holds");
        }

        if (forModel.Count == 0)
        {
            body.Remove(ModelFields);
        }
    }
}
