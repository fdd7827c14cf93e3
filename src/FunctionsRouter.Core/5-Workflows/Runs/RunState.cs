using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Runs;

/// <summary>One activity's view of what its run shares through storage.</summary>
internal sealed class RunState(RunIdentity run, string step, string activity, RunRegistry registry, TimeProvider time) : IRunState
{
    /// <summary>
    /// A cancellation is answered this long after it is stored. A call may begin only within half of this after asking,
    /// so one that missed the mark has begun by the time of the answer.
    /// </summary>
    public static readonly TimeSpan CancellationDelay = TimeSpan.FromSeconds(1);

    public static readonly RouterError Cancelled = new(ErrorCode.Cancelled, "The run was cancelled.");

    private const int MaxReads = 5;

    public string Activity => activity;

    public async Task<bool> IsCancelledAsync()
    {
        for (var reads = 0; reads < MaxReads; reads++)
        {
            var asked = time.GetTimestamp();
            var isCancelled = await registry.FindAsync(run) is not { CancelledAt: null };
            if (isCancelled || time.GetElapsedTime(asked) < CancellationDelay / 2)
            {
                return isCancelled;
            }
        }

        throw new StorageUnavailableException("Storage is too slow to tell whether the run was cancelled.");
    }

    public Task<CostLedger> UpdateCostsAsync(Func<CostLedger, CostLedger> change)
    {
        // Each item of a batch is a request of its own. Under version 1 the cap was for each call.
        var request = RunJob.OriginOf(step);
        return run.Version == 1 ? Task.FromResult(change(CostLedger.Empty)) : registry.StoreOf(run).UpdateCostsAsync(request, change);
    }
}
