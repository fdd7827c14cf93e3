using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Routing;

/// <summary>A plan without its live objects, which a run can keep.</summary>
/// <param name="Displaced">Why the first choice is not first, if it is not.</param>
internal sealed record PlanSummary(QueryClassification Classification, IReadOnlyList<PlanSummary.Entry> Entries, string? Displaced)
{
    public static PlanSummary Of(QueryClassification classification, IEnumerable<PlanEntry> entries, Exclusion? displaced) =>
        new(
            classification,
            [
                .. entries.Select(entry => new Entry(entry.Model.Id, entry.Model.ContextWindow, entry.Score, entry.Reason)
                {
                    Pool = entry.Model.Pool,
                }),
            ],
            displaced is null ? null : $"{displaced.Model.Id} was left out. {displaced.Reason}"
        );

    public Answer AnswerFrom(AttemptResult result, ModelRequest request, IReadOnlyList<Attempt> attempts, string? purpose)
    {
        var entry = Entries.First(entry => entry.Model == result.Model.Id);
        var passedOver = attempts
            .Where(attempt => attempt.Purpose == purpose && attempt.Outcome != Outcome.Success && attempt.Model != entry.Model)
            .DistinctBy(attempt => attempt.Model)
            .Select(attempt => attempt.Describe());
        var fallbackReason = entry == Entries[0] ? Displaced : string.Join(" | ", passedOver.Prepend(Displaced).OfType<string>());
        var confidence = (request.IsAuto ? Classification.Confidence : 1) * (1 + Math.Clamp(entry.Score, 0, 1)) / 2;
        var notes = (request as ChatRequest)?.Notes;
        var provider = result.Model.Provider.Name;
        var routed = new Routed(entry.Model, provider, Classification, Math.Round(confidence, 3), entry.Reason, fallbackReason, notes);
        return new(result.Reply!, routed) { Closing = result.Call!.Closing };
    }

    internal sealed record Entry(string Model, int? ContextWindow, double Score, string Reason)
    {
        public string? Pool { get; init; }
    }
}
