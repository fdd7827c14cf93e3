using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Planning;

internal sealed record PlanEntry(Model Model, double Score, string Reason);

/// <param name="Displaced">The first choice, if it is unavailable, or the named model, if it is excluded.</param>
internal sealed record Plan(IReadOnlyList<PlanEntry> Entries, IReadOnlyList<Exclusion> Excluded, Exclusion? Displaced)
{
    private const int MaxReasons = 10;

    public IEnumerable<Exclusion> Unavailable => Excluded.Where(exclusion => exclusion.Kind == ExclusionKind.Unavailable);

    /// <summary>Why nothing can be called. For a plan without entries.</summary>
    public RouterError WhyEmpty(long promptTokens, DateTimeOffset now)
    {
        if (Unavailable.Any())
        {
            return FinalError.From([.. Unavailable.Select(AsAttempt)], now);
        }

        var reasons = string.Join(" ", Excluded.Take(MaxReasons).Select(exclusion => $"{exclusion.Model.Id}: {exclusion.Reason}"));
        var largest = Excluded.Where(exclusion => exclusion.Kind == ExclusionKind.TooLong).Max(exclusion => exclusion.Model.ContextWindow);
        if (largest is not null && Excluded.All(exclusion => exclusion.Kind != ExclusionKind.OverPreference))
        {
            return new(
                ErrorCode.ContextLengthExceeded,
                $"The prompt has about {promptTokens} tokens, and with the requested output it fits no model: the largest window is {largest} tokens. Shorten it, or set on_overflow. {reasons}"
            );
        }

        if (Excluded.Count == 0)
        {
            return new(ErrorCode.NoModelFits, "No configured model serves this kind of request. The admin can add one.");
        }

        return Excluded.All(exclusion => exclusion.Kind == ExclusionKind.NotAllowed)
            ? new(ErrorCode.ModelNotAllowed, $"This key may not use the model. {reasons}") { Param = "model" }
            : new(ErrorCode.NoModelFits, $"No model can serve this request. Change it, or name another model. {reasons}");
    }

    private static Attempt AsAttempt(Exclusion unavailable) =>
        new(unavailable.Model.Id, unavailable.Refusal!.Outcome) { Error = unavailable.Reason, RetryAt = unavailable.Refusal.Until };
}
