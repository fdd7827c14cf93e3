using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Core.Runs;

/// <summary>Asks for one attempt. The first of a step makes the plan too, which saves a trip through the queue.</summary>
/// <param name="Attempts">All that came before it and belong in its result.</param>
internal sealed record AttemptInput(
    RunIdentity Run,
    Step Step,
    int Number,
    PlanSummary? Plan,
    NextCall? Call,
    IReadOnlyList<Attempt> Attempts,
    DateTimeOffset StartedAt,
    int DeadlineMs
)
{
    /// <summary>When the wait before it ends.</summary>
    public DateTimeOffset? DueAt { get; init; }

    /// <summary>Set for the activity that deals with a stored answer, and makes no attempt of its own.</summary>
    public DraftTask? Draft { get; init; }

    /// <summary>Every model has failed, and a cached answer of any age will do.</summary>
    public bool IsLastResort { get; init; }

    public DateTimeOffset DeadlineFor(RouteOptions options) =>
        StartedAt.AddMilliseconds(new[] { DeadlineMs, options.TimeoutMs, Run.Options?.TimeoutMs }.Min()!.Value);
}
