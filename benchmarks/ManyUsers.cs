using System.Diagnostics;
using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Core.Limits;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Benchmarks;

/// <summary>10,000 users of one key ask once each, over two instances in this process.</summary>
internal static class ManyUsers
{
    private const string Key = "{'per_user': {'limits': {'requests_per_minute': 60}, 'budget': {'usd': 5}}}";
    private const int Users = 10_000;
    private const int Few = 1000;

    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(10);

    public static async Task<bool> MeasureAsync(Bench bench)
    {
        var settings = new ConfigurationManager { ["AzureWebJobsStorage"] = bench.Storage, ["ROUTER_ADMIN_KEY"] = RouterProcess.AdminKey };
        await using var first = FunctionHost.Build(settings, "http://127.0.0.1:0");
        await using var second = FunctionHost.Build(settings, "http://127.0.0.1:0");
        await first.StartAsync();
        var admin = new Client(first.Urls.First(), RouterProcess.AdminKey);
        (await admin.SendAsync("PUT", "/v1/admin/config", bench.Cluster.Fake.Config(bench.InstantConfig()))).Expect(200);
        var key = await admin.NewKeyAsync(Key);
        await second.StartAsync();
        Client[] instances = [key, key with { Url = second.Urls.First() }];

        var calls = 0;
        using var listener = StorageUse.OnCallsTo(bench.Storage, () => Interlocked.Increment(ref calls));
        async Task<double> IdleRateAsync()
        {
            await Task.Delay(Rest);
            var before = calls;
            await Task.Delay(Rest);
            return (calls - before) / Rest.TotalSeconds;
        }

        var idle = await IdleRateAsync();
        async Task<(double Calls, double Idle, long Heap)> AskAsync(int from, int to)
        {
            var (before, clock) = (calls, Stopwatch.StartNew());
            await Parallel.ForAsync(
                from,
                to,
                new ParallelOptions { MaxDegreeOfParallelism = 8 },
                async (user, _) => (await instances[user % 2].ChatAsync($"'user': 'user-{user}'", CancellationToken.None)).Expect(200)
            );
            var (took, held) = (clock.Elapsed, first.Services.GetRequiredService<AllowanceRegistry>().Count);
            var (heap, after) = (GC.GetTotalMemory(forceFullCollection: true), await IdleRateAsync());
            var each = (calls - before - idle * clock.Elapsed.TotalSeconds) / (to - from);
            Console.WriteLine(
                $"        {to} users: {each:0.0} storage calls a request, {(to - from) / took.TotalSeconds:0} requests a second, {held} allowances held by one instance, {heap >> 20} MB live, {after:0.0} calls a second afterwards"
            );
            return (each, after, heap);
        }

        Console.WriteLine($"        No user: {idle:0.0} storage calls a second");
        var (few, half, all) = (await AskAsync(0, Few), await AskAsync(Few, Users / 2), await AskAsync(Users / 2, Users));
        var report = Stopwatch.StartNew();
        var lines = (await admin.GetAsync("/v1/admin/spend?group_by=user")).Json.Get("data").GetArrayLength();
        Console.WriteLine($"        The report of {lines} users takes {report.ElapsedMilliseconds} ms");
        await Task.WhenAll(first.StopAsync(), second.StopAsync());

        return Bench.Report(
                "Storage calls for a request",
                $"{all.Calls / few.Calls:0.00} times those among {Few} users",
                "1.2",
                all.Calls <= 1.2 * few.Calls
            )
            & Bench.Report("Storage calls afterwards", $"{all.Idle / idle:0.00} times those without users", "1.2", all.Idle <= 1.2 * idle)
            & Bench.Report(
                "Live memory",
                $"{(double)all.Heap / half.Heap:0.00} times that at half the users",
                "1.2",
                all.Heap <= 1.2 * half.Heap
            );
    }
}
