namespace FunctionsRouter.Core.Routing;

internal enum ExplorationAction
{
    /// <summary>Set the text aside, and write the first turn.</summary>
    Start,

    /// <summary>Make one tool call. For a sub-question, write its first turn.</summary>
    Call,

    /// <summary>Make a sub-question's answer the result of the call that asked it.</summary>
    Return,

    /// <summary>Write the next turn, with the results of the calls.</summary>
    Advance,

    /// <summary>Make the last turn the answer, or write the request that gives one.</summary>
    Finish,
}

/// <summary>Work between two model calls of an exploration. It is stored with runs in flight, and may repeat without harm.</summary>
/// <param name="Source">The step whose prompt is too long.</param>
/// <param name="Branch">The name of the question or sub-question.</param>
internal sealed record ExplorationTask(ExplorationAction Action, string Source, string Branch, int Turn = 0, int Call = 0)
{
    /// <summary>The turn that this task writes must answer, and may call no tool.</summary>
    public bool IsLast { get; init; }

    /// <summary>Enough of `max_calls` is left for a sub-question.</summary>
    public bool MayAsk { get; init; }

    /// <summary>How often a provider has found the turns too long. Each time halves their room.</summary>
    public int Round { get; init; }

    /// <summary>For <see cref="ExplorationAction.Return"/>: the sub-question's last turn.</summary>
    public int AnsweredAt { get; init; }

    /// <summary>For <see cref="ExplorationAction.Return"/>: why the sub-question has no answer.</summary>
    public string? Failure { get; init; }

    /// <summary>For <see cref="ExplorationAction.Finish"/>: the turns of all branches.</summary>
    public int Calls { get; init; }

    public string Child() => $"{Branch}/{Turn}/{Call}";

    public static string StepOf(string branch, int turn) => $"{branch}/turn{turn}";
}

internal sealed record ExplorationOutcome(RouterError? Error = null)
{
    /// <summary>A step was written that is still to be answered: a sub-question, or the request itself.</summary>
    public bool HasStep { get; init; }

    /// <summary>For a run's history.</summary>
    public ExplorationEvent? Event { get; init; }
}

/// <param name="Path">The branch's place in the tree, as in <see cref="BranchState"/>.</param>
internal sealed record ExplorationEvent(string Event, string Path, string Detail);
