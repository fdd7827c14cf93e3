using System.Text.Json.Serialization;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <param name="LeftOut">How many things of each kind the file holds that its text does not, such as pictures.</param>
internal sealed record ReadDocument(string Name, string Type, int Characters, IReadOnlyDictionary<string, int>? LeftOut = null);

internal sealed record SkippedDocument(string Name, string Reason);

internal sealed record DocumentReport(IReadOnlyList<ReadDocument> Read, IReadOnlyList<SkippedDocument> Skipped);

/// <param name="Pieces">How many model calls the reduction made.</param>
internal sealed record ReductionReport(OverflowMethod Method, int OriginalTokens, int ReducedTokens, int Passes, int Pieces);

/// <param name="Rewritten">Null if the original was used.</param>
/// <param name="Reason">Why it was.</param>
internal sealed record RewriteReport(
    string Original,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Rewritten,
    string? Reason = null
);

/// <param name="Parts">1 if the schema was sent whole.</param>
/// <param name="Reason">Why it was.</param>
internal sealed record SplitReport(int Parts, string? Reason = null);

/// <summary>What the router did to a prompt before a model saw it.</summary>
internal sealed record PromptNotes(DocumentReport? Documents = null, ReductionReport? Reduction = null)
{
    /// <summary>What was changed in reading it from another API's format. Every attempt tells these among its own.</summary>
    public IReadOnlyList<string>? Adjustments { get; init; }

    /// <summary>Its format allows reasoning where the chat format does not, so the effort gives way rather than rule out a model.</summary>
    public bool? EffortGivesWay { get; init; }

    public RewriteReport? Rewrite { get; init; }

    public SplitReport? Split { get; init; }

    public PromptNotes Telling(params IEnumerable<string> sentences) => this with { Adjustments = [.. Adjustments ?? [], .. sentences] };
}
