using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;

namespace FunctionsRouter.Core.Runs;

internal enum RunKind
{
    Route,
    Batch,
    Agent,
}

internal sealed record BatchProgress(int Total, int Completed = 0, int Failed = 0, decimal CostUsd = 0);

/// <summary>Whose run a step belongs to. It holds no secret, since Durable keeps it.</summary>
/// <param name="TokenModels">The narrower list of a token, if a token submitted it.</param>
internal sealed record RunIdentity(
    string Id,
    string KeyId,
    bool IsToken,
    IReadOnlyList<string>? TokenModels,
    DateTimeOffset Expires,
    string? TraceParent
);

/// <summary>The input of an orchestration. The settings are those at submission, since a replay must not see them change.</summary>
internal sealed record RunJob(RunIdentity Run, RunKind Kind, RetrySettings Retry, RunSettings Settings, int Reasks)
{
    /// <summary>The step that holds the submitted request, and the run's result.</summary>
    public const string Main = "main";

    /// <summary>A batch starts a new history after this many items, so that replaying it stays cheap.</summary>
    public const int PageSize = 100;

    private const string ItemPrefix = "item";

    /// <summary>Attempts made inside the request that became this run.</summary>
    public IReadOnlyList<Attempt> Earlier { get; init; } = [];

    public BatchProgress? Progress { get; init; }

    public int Concurrency { get; init; }

    public AgentSpec? Agent { get; init; }

    public static string Item(int index) => $"{ItemPrefix}{index}";

    /// <summary>Null if the step is not an item of a batch.</summary>
    public static int? ItemIndex(string step) =>
        step.StartsWith(ItemPrefix, StringComparison.Ordinal) && int.TryParse(step.AsSpan(ItemPrefix.Length), out var index) ? index : null;
}

/// <summary>The output of an orchestration. A result is on the shelf, by reference.</summary>
internal sealed record RunOutput(RouterError? Error, IReadOnlyList<Attempt> Attempts, BatchProgress? Progress = null);

/// <summary>The orchestration's custom status.</summary>
/// <param name="Story">The latest events, in words.</param>
internal sealed record RunPulse(DateTimeOffset? WaitingUntil, BatchProgress? Progress, IReadOnlyList<string> Story);
