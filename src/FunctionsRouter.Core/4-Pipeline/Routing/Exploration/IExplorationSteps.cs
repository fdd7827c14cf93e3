using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Core.Routing;

/// <summary>What an exploration needs done: at once inside a request, or as activities in a run.</summary>
internal interface IExplorationSteps : IReductionSteps
{
    Task<ExplorationOutcome> DoAsync(ExplorationTask task);

    /// <summary>Has a turn answered and stored, and gives the number of its tool calls.</summary>
    Task<Result<int>> TakeTurnAsync(string step);

    /// <summary>Makes the answer that is stored for the step the request's own.</summary>
    Task<RouterError?> AdoptAsync(string step);
}
