using System.Collections.Concurrent;
using System.Diagnostics;

namespace FunctionsRouter.Benchmarks;

/// <summary>Spends a key's budget and those of another key's users, and adds up what the answers say that they cost.</summary>
internal sealed class SoakBudgets(Stopwatch clock)
{
    private const decimal KeyUsd = 0.05m;
    private const decimal UserUsd = 0.002m;
    private const int SecondsPerUser = 10;

    public static readonly string Key = FormattableString.Invariant($"'budget': {{'usd': {KeyUsd}}}");
    public static readonly string KeyWithUsers = FormattableString.Invariant($"'per_user': {{'budget': {{'usd': {UserUsd}}}}}");

    private readonly ConcurrentQueue<decimal> _byKey = new();
    private readonly ConcurrentDictionary<int, decimal> _byUser = new();

    public async Task SpendAsync(Client caller, Random _) => _byKey.Enqueue(CostOf(await caller.RouteAsync("'max_tokens': 10")));

    // Users come and go, so that some are in the middle of their budgets at each disturbance.
    public async Task SpendAsUserAsync(Client caller, Random random)
    {
        var user = (int)clock.Elapsed.TotalSeconds / SecondsPerUser + random.Next(3);
        var cost = CostOf(await caller.RouteAsync($"'max_tokens': 10, 'user': 'user {user}'"));
        _byUser.AddOrUpdate(user, cost, (_, before) => before + cost);
    }

    // A budget that was never neared would prove nothing.
    public bool Judge()
    {
        var (spent, most) = (_byKey.Sum(), _byUser.Values.DefaultIfEmpty().Max());
        return Bench.Report(
                "Spent by a key",
                $"${spent:0.#####}",
                $"over half of ${KeyUsd}, and no more",
                spent is > KeyUsd / 2 and <= KeyUsd
            )
            & Bench.Report(
                $"Most spent by one of {_byUser.Count} users",
                $"${most:0.######}",
                $"over half of ${UserUsd}, and no more",
                most is > UserUsd / 2 and <= UserUsd
            );
    }

    private static decimal CostOf(HttpAnswer answer) =>
        answer.Json.Get("error").Or(answer.Json).Get("attempts").Items().Sum(attempt => (decimal)(attempt.Get("cost_usd").Number() ?? 0));
}
