using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Catalog;

/// <summary>What a model accepts. The catalog's vendor and family come first, then the configured provider, then the model.</summary>
internal sealed record ParameterRules
{
    public MaxTokensField? MaxTokensField { get; init; }

    public Sampling? Sampling { get; init; }

    [Range(0d, 100d)]
    public double? MaxTemperature { get; init; }

    public ReasoningControl? Reasoning { get; init; }

    public IReadOnlyList<Effort>? Efforts { get; init; }

    /// <summary>How much it reasons when no effort is sent.</summary>
    public Effort? DefaultEffort { get; init; }

    public int? MinThinkingBudget { get; init; }

    /// <summary>It refuses a thinking budget.</summary>
    public bool? AdaptiveOnly { get; init; }

    /// <summary>It gives reasoning text only when asked for a summary.</summary>
    public bool? HidesReasoning { get; init; }

    public IReadOnlyList<Feature>? Unsupported { get; init; }

    public IReadOnlyList<string>? RefusedFields { get; init; }

    public IReadOnlyDictionary<string, string>? RenamedFields { get; init; }

    /// <summary>Of the fields that only some vendors have, those that it takes. Without this list it gets them all.</summary>
    public IReadOnlyList<string>? OwnFields { get; init; }

    /// <summary>All that it takes on a message beside the role, the content and tool calls.</summary>
    public IReadOnlyList<string>? MessageFields { get; init; }

    public JsonOutput? JsonOutput { get; init; }

    /// <summary>It refuses JSON mode unless the prompt mentions JSON.</summary>
    public bool? NeedsJsonWord { get; init; }

    /// <summary>Keywords that it refuses in an output schema or a strict tool.</summary>
    public IReadOnlyList<string>? RefusedKeywords { get; init; }

    /// <summary>The only values of `format` that it takes in such a schema.</summary>
    public IReadOnlyList<string>? StringFormats { get; init; }

    /// <summary>Every object in such a schema must forbid other properties, and none may contain itself.</summary>
    public bool? ClosedSchemas { get; init; }

    /// <summary>It accepts `anyOf`, `oneOf` and `allOf` at the root of a tool's schema.</summary>
    public bool? RootUnions { get; init; }

    /// <summary>It continues a final assistant message.</summary>
    public bool? Prefill { get; init; }

    /// <summary>It refuses a final assistant message that is not a prefill.</summary>
    public bool? EndsWithUser { get; init; }

    /// <summary>It accepts an assistant message that holds nothing.</summary>
    public bool? EmptyMessages { get; init; }

    /// <summary>It accepts a user's or a system message straight after a tool's result.</summary>
    public bool? UserAfterResults { get; init; }

    /// <summary>It accepts a system message after the conversation has begun.</summary>
    public bool? LateSystem { get; init; }

    /// <summary>It knows the role `developer`.</summary>
    public bool? DeveloperRole { get; init; }

    /// <summary>Tool call ids must be exactly nine letters or digits.</summary>
    public bool? ShortToolIds { get; init; }

    /// <summary>It wants its reasoning text back with its tool calls.</summary>
    public bool? ReturnsReasoning { get; init; }

    /// <summary>It refuses earlier tool calls that carry no thought signature.</summary>
    public bool? SignedToolCalls { get; init; }

    /// <summary>In Gemini's format, a result must carry its call's id.</summary>
    public bool? ResultIds { get; init; }

    /// <summary>It accepts a `$ref` key in a tool's result.</summary>
    public bool? RefsInResults { get; init; }

    /// <summary>In Cohere's format, it accepts `tool_plan` on an earlier tool call.</summary>
    public bool? ToolPlan { get; init; }

    /// <summary>It obeys a `tool_choice` of `none`.</summary>
    public bool? ToolChoiceNone { get; init; }

    /// <summary>It accepts `stream_options`.</summary>
    public bool? StreamOptions { get; init; }

    /// <summary>The most texts that it embeds in one call.</summary>
    [Range(1, 100_000)]
    public int? MaxInputs { get; init; }

    /// <summary>Its vendor serves it only through the Responses API.</summary>
    public bool? ResponsesOnly { get; init; }

    /// <summary>Features that it has only through the Responses API.</summary>
    public IReadOnlyList<Feature>? ResponsesFor { get; init; }

    /// <summary>USD for one call of a hosted tool, by the tool's type, over the catalog's prices.</summary>
    public IReadOnlyDictionary<string, decimal>? ToolPrices { get; init; }

    /// <summary>Files, vector stores and the like in the provider's account that every key may name.</summary>
    public IReadOnlyList<string>? SharedIds { get; init; }

    public ParameterRules With(ParameterRules? other) =>
        other is null
            ? this
            : new()
            {
                MaxTokensField = other.MaxTokensField ?? MaxTokensField,
                Sampling = other.Sampling ?? Sampling,
                MaxTemperature = other.MaxTemperature ?? MaxTemperature,
                Reasoning = other.Reasoning ?? Reasoning,
                // Levels belong to one way of expressing them.
                Efforts = other.Efforts ?? ((other.Reasoning ?? Reasoning) == Reasoning ? Efforts : null),
                DefaultEffort = other.DefaultEffort ?? DefaultEffort,
                MinThinkingBudget = other.MinThinkingBudget ?? MinThinkingBudget,
                AdaptiveOnly = other.AdaptiveOnly ?? AdaptiveOnly,
                HidesReasoning = other.HidesReasoning ?? HidesReasoning,
                Unsupported = other.Unsupported ?? Unsupported,
                RefusedFields = other.RefusedFields ?? RefusedFields,
                RenamedFields = other.RenamedFields ?? RenamedFields,
                OwnFields = other.OwnFields ?? OwnFields,
                MessageFields = other.MessageFields ?? MessageFields,
                JsonOutput = other.JsonOutput ?? JsonOutput,
                NeedsJsonWord = other.NeedsJsonWord ?? NeedsJsonWord,
                RefusedKeywords = other.RefusedKeywords ?? RefusedKeywords,
                StringFormats = other.StringFormats ?? StringFormats,
                ClosedSchemas = other.ClosedSchemas ?? ClosedSchemas,
                RootUnions = other.RootUnions ?? RootUnions,
                LateSystem = other.LateSystem ?? LateSystem,
                Prefill = other.Prefill ?? Prefill,
                EndsWithUser = other.EndsWithUser ?? EndsWithUser,
                EmptyMessages = other.EmptyMessages ?? EmptyMessages,
                UserAfterResults = other.UserAfterResults ?? UserAfterResults,
                DeveloperRole = other.DeveloperRole ?? DeveloperRole,
                ShortToolIds = other.ShortToolIds ?? ShortToolIds,
                ReturnsReasoning = other.ReturnsReasoning ?? ReturnsReasoning,
                SignedToolCalls = other.SignedToolCalls ?? SignedToolCalls,
                ResultIds = other.ResultIds ?? ResultIds,
                RefsInResults = other.RefsInResults ?? RefsInResults,
                ToolPlan = other.ToolPlan ?? ToolPlan,
                ToolChoiceNone = other.ToolChoiceNone ?? ToolChoiceNone,
                StreamOptions = other.StreamOptions ?? StreamOptions,
                MaxInputs = other.MaxInputs ?? MaxInputs,
                ResponsesOnly = other.ResponsesOnly ?? ResponsesOnly,
                ResponsesFor = other.ResponsesFor ?? ResponsesFor,
                ToolPrices = other.ToolPrices ?? ToolPrices,
                SharedIds = other.SharedIds ?? SharedIds,
            };
}
