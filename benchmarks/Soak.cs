using System.Collections.Concurrent;
using System.Diagnostics;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Benchmarks;

/// <summary>Two instances under mixed traffic and provider faults. At 30% of the time one is killed and replaced, and at 60% Azurite is paused. Needs `kill`.</summary>
internal sealed class Soak(Bench bench, TimeSpan duration)
{
    private const string Whole = "one two three four five six seven eight";
    private const string Config = "'circuit': {'cooldown_ms': 2000}, 'retry': {'max_retries': 1}";
    private const int RequestsPerMinute = 120;
    private const decimal BudgetUsd = 0.05m;

    private readonly Stopwatch _clock = new();
    private readonly RouterProcess[] _routers = new RouterProcess[2];
    private readonly ConcurrentQueue<string> _runs = new();
    private readonly ConcurrentQueue<(TimeSpan Sent, TimeSpan Answered)> _admitted = new();
    private readonly ConcurrentQueue<decimal> _spent = new();
    private readonly List<long> _megabytes = [];
    private (TimeSpan From, TimeSpan To) _paused;
    private int _requests,
        _failed,
        _truncated;

    public async Task<bool> RunAsync()
    {
        bench.Cluster.Fake.Forget();
        bench.Cluster.Fake.Set(
            new()
            {
                Model = "a",
                Fault = FaultKind.Mixed,
                Rate = 0.3,
                Text = Whole,
                WordDelayMs = 2,
            }
        );
        bench.Cluster.Fake.Set(
            new()
            {
                Model = "b",
                Fault = FaultKind.Mixed,
                Rate = 0.05,
                Text = Whole,
            }
        );
        (_routers[0], _routers[1]) = (await bench.Cluster.StartAsync(Config), await bench.Cluster.StartAsync(Config));
        var admin = _routers[0].Admin;
        var (plain, limited) = (
            await admin.NewKeyAsync(),
            await admin.NewKeyAsync($"{{'limits': {{'requests_per_minute': {RequestsPerMinute}}}}}")
        );
        var budgeted = await admin.NewKeyAsync($"{{'budget': {{'usd': {BudgetUsd}}}}}");

        _clock.Start();
        await Task.WhenAll(
            DisturbAsync(),
            RepeatAsync(plain, 6, 20, AskAsync),
            RepeatAsync(
                plain,
                1,
                2000,
                async (caller, _) =>
                    _runs.Enqueue(await caller.PostAsync("/v1/runs", "{'query': 'hello'}") is { Status: 202 } run ? run["id"] : "")
            ),
            RepeatAsync(limited, 2, 100, AskLimitedAsync),
            RepeatAsync(budgeted, 2, 200, async (caller, _) => _spent.Enqueue(CostOf(await caller.RouteAsync("'max_tokens': 10")))),
            RepeatAsync(admin, 1, 5000, async (_, _) => _megabytes.Add(SurvivorMegabytes()))
        );

        List<string> accepted = [.. _runs.Where(id => id != "")];
        var outcomes = new List<HttpAnswer>();
        foreach (var id in accepted)
        {
            outcomes.Add(await admin.FinishedAsync(id));
        }

        return Judge(accepted.Count, outcomes.Count(run => run["result.answer"] == Whole));
    }

    private bool Judge(int accepted, int answered)
    {
        // Only requests that began and ended inside a minute are sure to have been admitted in it.
        int Busiest(bool nearOutage) =>
            _admitted
                .Where(first => nearOutage == (first.Sent > _paused.From - TimeSpan.FromMinutes(1) && first.Sent < _paused.To))
                .Select(first =>
                    _admitted.Count(other => other.Sent >= first.Sent && other.Answered < first.Sent + TimeSpan.FromMinutes(1))
                )
                .DefaultIfEmpty()
                .Max();
        var (early, late) = (
            _megabytes.Skip(_megabytes.Count / 5).Take(_megabytes.Count / 5).Average(),
            _megabytes.TakeLast(_megabytes.Count / 5).Average()
        );
        Console.WriteLine($"        {_requests} requests, of which {_failed} ended in an error or a lost connection");
        return Bench.Report("Truncated answers reported as whole", $"{_truncated}", "0", _truncated == 0)
            & Bench.Report("Accepted runs answered whole", $"{answered} of {accepted}", "all", answered == accepted && accepted > 0)
            & Bench.Report(
                "Busiest minute",
                $"{Busiest(false)}, and {Busiest(true)} around the outage",
                $"{RequestsPerMinute}",
                Math.Max(Busiest(false), Busiest(true)) <= RequestsPerMinute
            )
            & Bench.Report("Spent", $"${_spent.Sum():0.####}", $"${BudgetUsd}", _spent.Sum() <= BudgetUsd)
            & Bench.Report(
                "Memory of the survivor",
                $"{early:0} MB in the second fifth, {late:0} MB in the last",
                "within 15%",
                late <= 1.15 * early
            );
    }

    private async Task DisturbAsync()
    {
        await Task.Delay(duration * 0.3);
        await _routers[1].KillAsync();
        await Task.Delay(TimeSpan.FromSeconds(10));
        _routers[1] = await bench.Cluster.StartAsync(Config);

        await Task.Delay(duration * 0.6 - _clock.Elapsed);
        _paused.From = _clock.Elapsed;
        _paused.To = await bench.WithStoragePausedAsync(async () =>
        {
            await Task.Delay(TimeSpan.FromSeconds(30));
            return _clock.Elapsed;
        });
    }

    private async Task AskAsync(Client caller, Random random)
    {
        var (query, recovery) = ($"question {random.Next(2000)}", new[] { null, "error", "continue", "buffer" }[random.Next(4)]);
        var answer = await caller.RouteAsync(
            recovery is not null ? $"'stream': true, 'stream_recovery': '{recovery}'"
                : random.Next(5) == 0 ? "'cache': {'ttl_seconds': 30}"
                : "",
            query
        );
        var claimsWhole = recovery is null ? answer.Status == 200 : answer.IsDone;
        Interlocked.Add(ref _failed, claimsWhole ? 0 : 1);
        Interlocked.Add(ref _truncated, claimsWhole && (recovery is null ? answer["answer"] : answer.Streamed) != Whole ? 1 : 0);
    }

    private async Task AskLimitedAsync(Client caller, Random _)
    {
        var sent = _clock.Elapsed;
        if ((await caller.RouteAsync())["error.code"] != "rate_limit_exceeded")
        {
            _admitted.Enqueue((sent, _clock.Elapsed));
        }
    }

    private Task RepeatAsync(Client caller, int workers, int pauseMs, Func<Client, Random, Task> act) =>
        Task.WhenAll(
            Enumerable
                .Range(0, workers)
                .Select(async seed =>
                {
                    for (var random = new Random(seed); _clock.Elapsed < duration; await Task.Delay(pauseMs))
                    {
                        try
                        {
                            Interlocked.Increment(ref _requests);
                            await act(caller with { Url = _routers[random.Next(2)].Admin.Url }, random);
                        }
                        catch (Exception e) when (e is HttpRequestException or IOException)
                        {
                            Interlocked.Increment(ref _failed);
                        }
                    }
                })
        );

    private long SurvivorMegabytes()
    {
        _routers[0].Process.Refresh();
        return _routers[0].Process.WorkingSet64 >> 20;
    }

    private static decimal CostOf(HttpAnswer answer) =>
        answer.Json.Get("error").Or(answer.Json).Get("attempts").Items().Sum(attempt => (decimal)(attempt.Get("cost_usd").Number() ?? 0));
}
