namespace FunctionsRouter.Core.Context;

/// <summary>What the calls of a run share through storage, since they may be made on any instance.</summary>
internal interface IRunState
{
    /// <summary>Names the activity, and is the same when it is repeated after a crash.</summary>
    string Activity { get; }

    /// <summary>After false, a call that begins at once begins before any cancellation is answered.</summary>
    Task<bool> IsCancelledAsync();

    Task<CostLedger> UpdateCostsAsync(Func<CostLedger, CostLedger> change);
}
