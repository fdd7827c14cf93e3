using System.Collections.Concurrent;
using System.Diagnostics;

namespace FunctionsRouter.Benchmarks;

/// <summary>Two instances under mixed traffic and provider faults. At 30% of the time one is killed and replaced, and at 60% Azurite is paused. Needs `kill`.</summary>
internal sealed class Soak(Bench bench, TimeSpan duration)
{
    private const int RequestsPerMinute = 120;

    private readonly Stopwatch _clock = new();
    private readonly RouterProcess[] _routers = new RouterProcess[2];
    private readonly ConcurrentQueue<(TimeSpan Sent, TimeSpan Answered)> _admitted = new();
    private readonly List<long> _megabytes = [];
    private (TimeSpan From, TimeSpan To) _paused;
    private int _requests,
        _lost;

    public async Task<bool> RunAsync()
    {
        bench.Cluster.Fake.Forget();
        SoakAnswers.SetFaults(bench.Cluster.Fake);
        await using var receiver = await Receiver.StartAsync();
        var config = $"'circuit': {{'cooldown_ms': 2000}}, 'retry': {{'max_retries': 1}}, {SoakAnswers.Models}, {receiver.Config()}";
        Task<RouterProcess> StartAsync() => bench.Cluster.StartAsync(config, (Receiver.SecretSetting, Receiver.Secret));

        (_routers[0], _routers[1]) = (await StartAsync(), await StartAsync());
        var admin = _routers[0].Admin;
        Task<Client> KeyAsync(string fields) => admin.NewKeyAsync($"{{'models': ['a', 'b'], {fields}}}");

        var (plain, checking) = (await admin.NewKeyAsync("{'models': ['a', 'b', 'east', 'west']}"), await admin.NewKeyAsync());
        var limited = await KeyAsync($"'limits': {{'requests_per_minute': {RequestsPerMinute}}}");
        var (budgeted, withUsers) = (await KeyAsync(SoakBudgets.Key), await KeyAsync(SoakBudgets.KeyWithUsers));
        var (answers, runs, budgets) = (new SoakAnswers(), new SoakRuns(receiver), new SoakBudgets(_clock));

        _clock.Start();
        await Task.WhenAll(
            DisturbAsync(StartAsync),
            RepeatAsync(plain, 6, 20, answers.AskAsync),
            RepeatAsync(checking, 1, 100, answers.AskCheckedAsync),
            RepeatAsync(plain, 1, 2000, runs.SubmitAsync),
            RepeatAsync(limited, 2, 100, AskLimitedAsync),
            RepeatAsync(budgeted, 2, 100, budgets.SpendAsync),
            RepeatAsync(withUsers, 2, 100, budgets.SpendAsUserAsync),
            RepeatAsync(admin, 1, 5000, async (_, _) => _megabytes.Add(SurvivorMegabytes()))
        );

        Console.WriteLine($"        {_requests} requests, of which {answers.Failed + _lost} ended in an error or a lost connection");
        return answers.Judge() & budgets.Judge() & JudgeLimitAndMemory() & await runs.JudgeAsync(admin);
    }

    private bool JudgeLimitAndMemory()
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
        return Bench.Report(
                "Busiest minute",
                $"{Busiest(false)}, and {Busiest(true)} around the outage",
                $"{RequestsPerMinute}",
                Math.Max(Busiest(false), Busiest(true)) <= RequestsPerMinute
            )
            & Bench.Report(
                "Memory of the survivor",
                $"{early:0} MB in the second fifth, {late:0} MB in the last",
                "within 10%",
                late <= 1.1 * early
            );
    }

    private async Task DisturbAsync(Func<Task<RouterProcess>> start)
    {
        await Task.Delay(duration * 0.3);
        await _routers[1].KillAsync();
        await Task.Delay(TimeSpan.FromSeconds(10));
        _routers[1] = await start();

        await Task.Delay(TimeSpan.FromTicks(Math.Max(0, (duration * 0.6 - _clock.Elapsed).Ticks)));
        _paused.From = _clock.Elapsed;
        _paused.To = await bench.WithStoragePausedAsync(async () =>
        {
            await Task.Delay(TimeSpan.FromSeconds(30));
            return _clock.Elapsed;
        });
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
                            Interlocked.Increment(ref _lost);
                        }
                    }
                })
        );

    private long SurvivorMegabytes()
    {
        _routers[0].Process.Refresh();
        return _routers[0].Process.WorkingSet64 >> 20;
    }
}
