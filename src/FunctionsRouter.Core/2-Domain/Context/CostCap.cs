namespace FunctionsRouter.Core.Context;

/// <summary>A request's `max_cost_usd`, which all of its calls share. A run keeps the ledger in storage.</summary>
internal sealed class CostCap(decimal limit, IRunState? run)
{
    private readonly Lock _gate = new();
    private CostLedger _ledger = CostLedger.Empty;
    private int _calls;

    public decimal Limit => limit;

    /// <summary>As last seen, leaving aside the calls in flight.</summary>
    public decimal Left => Math.Max(0, limit - _ledger.Spent);

    /// <summary>An answer without `max_tokens` came out longer than was allowed for.</summary>
    public bool IsOverdrawn => _ledger.Spent > limit;

    public Task RefreshAsync() => ChangeAsync(ledger => ledger);

    /// <summary>The name under which to settle, or null if the amount does not fit now.</summary>
    public async Task<string?> TryHoldAsync(decimal usd)
    {
        var call = run?.Activity ?? $"{Interlocked.Increment(ref _calls)}";
        return (await ChangeAsync(ledger => ledger.TryHold(call, usd, limit))).Held.ContainsKey(call) ? call : null;
    }

    public Task SettleAsync(string call, decimal usd) => ChangeAsync(ledger => ledger.Settle(call, usd));

    private async Task<CostLedger> ChangeAsync(Func<CostLedger, CostLedger> change)
    {
        if (run is not null)
        {
            return _ledger = await run.UpdateCostsAsync(change);
        }

        lock (_gate)
        {
            return _ledger = change(_ledger);
        }
    }
}
