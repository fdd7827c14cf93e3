using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Core.Runs;

/// <summary>One routed request within a run.</summary>
/// <param name="ResultAt">The step under whose name the result is stored.</param>
/// <param name="Purpose">Set when the answer only serves a later step.</param>
internal sealed record Step(string Name, string ResultAt, string? Purpose = null)
{
    /// <summary>It counts against the key's requests a minute. A run's first step was counted at submission.</summary>
    public bool IsNewRequest { get; init; }

    /// <summary>It stays out of the history, because it is one of very many.</summary>
    public bool IsQuiet { get; init; }
}

/// <summary>Asks for one attempt. The first of a step makes the plan too, which saves a trip through the queue.</summary>
/// <param name="Attempts">All that came before it and belong in its result.</param>
internal sealed record AttemptOrder(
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

    public DateTimeOffset DeadlineFor(RouteOptions options) =>
        StartedAt.AddMilliseconds(Math.Min(DeadlineMs, options.TimeoutMs ?? int.MaxValue));
}

/// <summary>How an attempt went. The answer itself is on the shelf.</summary>
internal sealed record AttemptReport
{
    public bool IsAnswered { get; init; }

    /// <summary>The step has failed, and no further attempt can help.</summary>
    public RouterError? Error { get; init; }

    /// <summary>The key is over its limit until then, and nothing was tried.</summary>
    public DateTimeOffset? NotBefore { get; init; }

    public PlanSummary? Plan { get; init; }

    public IReadOnlyList<Attempt> Attempts { get; init; } = [];

    public RouteOptions Options { get; init; } = RouteOptions.None;

    public int ToolCalls { get; init; }

    /// <summary>For jitter, since an orchestration may not draw random numbers itself.</summary>
    public double Chance { get; init; }
}
