using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Planning;

namespace FunctionsRouter.Core.Routing;

/// <summary>Who answered, and why they did.</summary>
internal sealed record Routed(
    string Model,
    string Provider,
    QueryClassification Classification,
    double Confidence,
    string Reasoning,
    string? FallbackReason,
    PromptNotes? Notes
);

/// <summary>A whole answer.</summary>
internal sealed record Answer(Reply Reply, Routed Routed)
{
    /// <summary>The last piece of an answer that has been streamed. Null if none of it has been sent.</summary>
    public Reply? Closing { get; init; }

    public bool IsCached { get; init; }
}

/// <summary>A plan without its live objects, which a run can keep.</summary>
/// <param name="Displaced">Why the first choice is not first, if it is not.</param>
internal sealed record PlanSummary(QueryClassification Classification, IReadOnlyList<PlanSummary.Entry> Entries, string? Displaced)
{
    public static PlanSummary Of(QueryClassification classification, IEnumerable<PlanEntry> entries, Exclusion? displaced) =>
        new(
            classification,
            [.. entries.Select(entry => new Entry(entry.Model.Id, entry.Model.ContextWindow, entry.Score, entry.Reason))],
            displaced is null ? null : $"{displaced.Model.Id} was left out. {displaced.Reason}"
        );

    public Answer AnswerFrom(AttemptResult result, ModelRequest request, IReadOnlyList<Attempt> attempts)
    {
        var entry = Entries.First(entry => entry.Model == result.Model.Id);
        var passedOver = attempts
            .Where(attempt => attempt is { Purpose: null, Outcome: not Outcome.Success } && attempt.Model != entry.Model)
            .DistinctBy(attempt => attempt.Model)
            .Select(attempt => attempt.Describe());
        var fallbackReason = entry == Entries[0] ? Displaced : string.Join(" | ", passedOver.Prepend(Displaced).OfType<string>());
        var confidence = (request.IsAuto ? Classification.Confidence : 1) * (1 + Math.Clamp(entry.Score, 0, 1)) / 2;
        var notes = (request as ChatRequest)?.Notes;
        var provider = result.Model.Provider.Name;
        var routed = new Routed(entry.Model, provider, Classification, Math.Round(confidence, 3), entry.Reason, fallbackReason, notes);
        return new(result.Reply!, routed) { Closing = result.Call!.Closing };
    }

    internal sealed record Entry(string Model, int? ContextWindow, double Score, string Reason);
}
