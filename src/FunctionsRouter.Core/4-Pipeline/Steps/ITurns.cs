namespace FunctionsRouter.Core.Steps;

/// <summary>A conversation in which a model calls tools: an agent's, or the exploration of a long text. Turns count from 0.</summary>
internal interface ITurns
{
    int CallsAtOnce { get; }

    /// <summary>Has the model take its turn, and gives the number of its tool calls.</summary>
    Task<Result<int>> AskAsync(int turn);

    /// <summary>The limit that leaves no turn after this one, if any does.</summary>
    string? LimitAfter(int turn);

    Task CallToolAsync(int turn, int call);

    /// <summary>True if the turn's answer is final. Otherwise it writes the next turn's request.</summary>
    Task<Result<bool>> AdvanceAsync(int turn, int calls);
}
