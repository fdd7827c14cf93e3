namespace FunctionsRouter.Core.Context;

/// <summary>What one request's calls have cost, and the most that those in flight may add. Pure, and stored with runs.</summary>
internal sealed record CostLedger(decimal Spent, IReadOnlyDictionary<string, decimal> Held)
{
    public static readonly CostLedger Empty = new(0, new Dictionary<string, decimal>());

    public CostLedger TryHold(string call, decimal usd, decimal limit)
    {
        // A hold that is there already is from a call that a crash cut off, which the provider may have charged for.
        var before = Held.TryGetValue(call, out var lost) ? Settle(call, lost) : this;
        var fits = before.Spent + before.Held.Values.Sum() + usd <= limit;
        return fits ? before with { Held = new Dictionary<string, decimal>(before.Held) { [call] = usd } } : before;
    }

    public CostLedger Settle(string call, decimal usd) => new(Spent + usd, Held.Where(hold => hold.Key != call).ToDictionary());
}
