using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Core.Runs;

/// <summary>How an attempt went. The answer itself is stored.</summary>
internal sealed record AttemptReport
{
    public bool IsAnswered { get; init; }

    /// <summary>The step has failed, and no further attempt can help.</summary>
    public RouterError? Error { get; init; }

    /// <summary>No call was made, and the same one is to be tried then: the key is over its limit, or other calls have reserved the money.</summary>
    public DateTimeOffset? NotBefore { get; init; }

    public PlanSummary? Plan { get; init; }

    public IReadOnlyList<Attempt> Attempts { get; init; } = [];

    public RouteOptions Options { get; init; } = RouteOptions.None;

    public int ToolCalls { get; init; }

    /// <summary>No call was made: the requests for this many parts of the schema are stored instead.</summary>
    public int Parts { get; init; }

    /// <summary>The answer is stored as a draft, for its evaluator.</summary>
    public bool NeedsCheck { get; init; }

    /// <summary>The draft failed its check. <see cref="Plan"/> has the stronger models.</summary>
    public CheckResult? FailedCheck { get; init; }

    /// <summary>The cache mode is network_first.</summary>
    public bool HasLastResort { get; init; }

    /// <summary>For jitter, since an orchestration may not draw random numbers itself.</summary>
    public double Chance { get; init; }
}
