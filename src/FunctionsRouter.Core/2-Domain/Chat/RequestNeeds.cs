using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Chat;

/// <summary>Finds the features that a model must have to answer a request faithfully.</summary>
internal static class RequestNeeds
{
    public static List<Feature> Of(ChatRequest request)
    {
        var needs = new List<Feature>();
        void Need(Feature feature, bool when = true)
        {
            if (when && !needs.Contains(feature))
            {
                needs.Add(feature);
            }
        }

        var tools = request["tools"];
        var choice = request["tool_choice"];
        var offersTools = tools.First().Exists() || request["functions"].Exists();
        var forcesTool = offersTools && (choice.Is("required") || choice.IsObject());

        Need(Feature.Tools, offersTools);
        Need(Feature.ForcedTool, forcesTool);
        Need(Feature.SerialTools, offersTools && request["parallel_tool_calls"].ValueKind == JsonValueKind.False);
        var hasOtherTools =
            request["functions"].Exists()
            || request["web_search_options"].Exists()
            || offersTools && tools.Items().Any(tool => !tool.Get("function").IsObject());
        var choosesOtherTool = choice.IsObject() && !choice.Get("function").IsObject();
        Need(Feature.CustomTools, hasOtherTools || choosesOtherTool);
        Need(Feature.JsonSchema, request["response_format"].Get("type").Is("json_schema"));
        Need(Feature.Stop, request["stop"].IsText() || request["stop"].First().Exists());
        Need(Feature.N, request.Choices > 1);
        Need(Feature.Logprobs, request["logprobs"].IsTrue());
        Need(Feature.LogitBias, request["logit_bias"].Fields().MoveNext());
        Need(Feature.Audio, request["audio"].Exists());
        Need(
            Feature.BlankStop,
            request["stop"].Items().Append(request["stop"]).Any(stop => stop.Text() is { } text && string.IsNullOrWhiteSpace(text))
        );
        Need(Feature.HostedTools, request.Original?.UntranslatedBytes > 0);
        Need(Feature.ToolsWithReasoning, offersTools);
        Need(Feature.ForcedToolWithReasoning, forcesTool);
        Need(Feature.LogprobsWithReasoning, request["logprobs"].IsTrue());

        foreach (var message in request.Messages)
        {
            Need(Feature.CustomTools, message.Role.Is("function"));
            foreach (var item in message.Content.Items())
            {
                var part = ContentPart.From(item);
                Need(Feature.Vision, part.Kind is PartKind.Image or PartKind.File);
                Need(Feature.ImageUrls, part is { Kind: PartKind.Image, IsInline: false });
                Need(part.Value.IsText() ? Feature.Files : Feature.FileIds, part.Kind == PartKind.File);
                Need(Feature.Audio, part.Kind is PartKind.Audio or PartKind.Other);
            }
        }

        return needs;
    }

    /// <summary>Whether these rules leave no way to meet the need.</summary>
    public static bool IsRefused(Feature need, ModelRequest request, ParameterRules rules) =>
        rules.Unsupported?.Contains(need) == true && (!IsAboutReasoning(need) || MustReason(request, rules));

    /// <summary>A model that refuses such a need can still meet it with its reasoning turned off.</summary>
    public static bool IsAboutReasoning(Feature need) =>
        need is Feature.ToolsWithReasoning or Feature.ForcedToolWithReasoning or Feature.LogprobsWithReasoning;

    public static string Describe(Feature feature) =>
        feature switch
        {
            Feature.Vision => "images or files (vision)",
            Feature.JsonSchema => "a JSON schema",
            Feature.Stop => "stop sequences",
            Feature.BlankStop => "a stop sequence of only white space",
            Feature.N => "several choices (n)",
            Feature.Audio => "audio or other media",
            Feature.FileIds => "files given by id",
            Feature.ImageUrls => "images given by URL",
            Feature.CustomTools => "tools other than functions",
            Feature.ForcedTool => "a forced tool_choice",
            Feature.SerialTools => "parallel_tool_calls: false",
            Feature.ToolsWithReasoning => "tools together with reasoning_effort",
            Feature.ForcedToolWithReasoning => "a forced tool_choice together with reasoning_effort",
            Feature.LogprobsWithReasoning => "logprobs unless reasoning_effort is none",
            _ => RouterJson.Name(feature),
        };

    private static bool MustReason(ModelRequest request, ParameterRules rules) =>
        rules.Reasoning != ReasoningControl.None
        && (
            // Anthropic's `thinking` is meant for Claude, and gives way where it would rule out a model.
            request.Native
                is null
            && request is not ChatRequest { Notes.EffortGivesWay: true }
            && Efforts.Read(request["reasoning_effort"]) is > Effort.None and var asked
                ? rules.Nearest(asked) > Effort.None
                : rules.DefaultEffort > Effort.None && !rules.CanStopReasoning()
        );
}
