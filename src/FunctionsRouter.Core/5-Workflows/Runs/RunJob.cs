using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Runs;

internal enum RunKind
{
    Route,
    Batch,
    Agent,
}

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

    /// <summary>A webhook wanted `run.ended` at submission. Other runs are spared that activity.</summary>
    public bool AnnouncesEnd { get; init; }

    public static string Item(int index) => $"{ItemPrefix}{index}";

    /// <summary>The request that a step serves: an item of a batch, or else the run's own.</summary>
    public static string OriginOf(string step) => ItemIndex(step.Split('.')[0]) is { } index ? Item(index) : Main;

    /// <summary>Null if the step is not an item of a batch.</summary>
    public static int? ItemIndex(string step) =>
        step.StartsWith(ItemPrefix, StringComparison.Ordinal) && int.TryParse(step.AsSpan(ItemPrefix.Length), out var index) ? index : null;
}
