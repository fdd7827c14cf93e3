using System.Diagnostics;
using System.Text;

namespace FunctionsRouter.Benchmarks;

/// <summary>How the router behaves at its start, and as streams, prompts, models and batches grow.</summary>
internal static class Scaling
{
    public static long PeakMegabytes(RouterProcess router)
    {
        router.Process.Refresh();
        return router.Process.PeakWorkingSet64 >> 20;
    }

    public static async Task<bool> StartAsync(Bench bench)
    {
        var seconds = new List<double>();
        while (seconds.Count < 6)
        {
            var clock = Stopwatch.StartNew();
            var router = await bench.Cluster.StartAsync(bench.InstantConfig());
            (await router.Admin.RouteAsync()).Expect(200);
            seconds.Add(clock.Elapsed.TotalSeconds);
            await router.KillAsync();
        }

        return Bench.Report(
            "Start to first answer",
            $"median {seconds.Median():0.00} s, on empty storage {seconds[0]:0.00} s",
            "1.5 s",
            seconds.Median() < 1.5
        );
    }

    public static async Task<bool> StreamsAsync(Bench bench)
    {
        var (router, fake, allOpen) = (
            await bench.Cluster.StartAsync(),
            bench.Cluster.Fake,
            new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
        );
        var text = string.Join(' ', Enumerable.Range(0, 100));
        fake.Script(
            "a",
            async call =>
            {
                await call.DeltaAsync(new { content = "Start " });
                await allOpen.Task;
                await call.AnswerAsync(new() { Text = text, WordDelayMs = 100 }, default);
            }
        );
        var caller = await router.Admin.NewKeyAsync(Bench.Key);
        var streams = Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => caller.StreamAsync()));
        await Eventually.TrueAsync(() => fake.Count("a") == 1000);
        allOpen.SetResult();

        var whole = (await streams).Count(answer => answer.IsDone && answer.Streamed == $"Start {text}");
        return Bench.Report(
            "1,000 open streams",
            $"{whole} whole, peak {PeakMegabytes(router)} MB",
            "all, 400 MB",
            whole == 1000 && PeakMegabytes(router) < 400
        );
    }

    public static async Task<bool> SizesAsync(Bench bench)
    {
        async Task<(double Ms, long Megabytes)> MeasureAsync(int models, int bytes)
        {
            var router = await bench.Cluster.StartAsync(bench.InstantConfig(models));
            var caller = await router.Admin.NewKeyAsync(Bench.Key);
            await Load.RequestsPerSecondAsync(caller with { Url = $"{caller.Url}/v1/chat/completions" }, 4, TimeSpan.FromSeconds(6));
            var body = Encoding.UTF8.GetBytes(
                RouterJson.Serialize(new { query = string.Concat(Enumerable.Repeat("Some words of text. ", bytes / 20)) })
            );
            var times = new List<double>();
            while (times.Count < Math.Max(21, 200_000 / bytes))
            {
                var clock = Stopwatch.StartNew();
                (await caller.PostAsync("/v1/route", body)).Expect(200);
                times.Add(clock.Elapsed.TotalMilliseconds);
            }

            Console.WriteLine($"        {models} models, {bytes:n0} bytes: {times.Median():0.00} ms, peak {PeakMegabytes(router)} MB");
            var figures = (times.Median(), PeakMegabytes(router));
            await router.KillAsync();
            return figures;
        }

        // Ten times the input may take a quarter more than ten times as much, for noise.
        static bool IsLinear(string what, (double Ms, long Megabytes) small, (double Ms, long Megabytes) large) =>
            Bench.Report(
                what,
                $"{large.Ms / small.Ms:0.0} times the time, {(double)large.Megabytes / small.Megabytes:0.0} times the memory",
                "10",
                large.Ms <= 12.5 * small.Ms && large.Megabytes <= 10 * small.Megabytes
            );
        var (small, medium, large) = (
            await MeasureAsync(10, 100_000),
            await MeasureAsync(10, 1_000_000),
            await MeasureAsync(10, 10_000_000)
        );
        return IsLinear("100 KB to 1 MB", small, medium)
            & IsLinear("1 MB to 10 MB", medium, large)
            & Bench.Report("Peak memory for 10 MB", $"{large.Megabytes} MB", "300 MB", large.Megabytes <= 300)
            & IsLinear("10 to 100 models", await MeasureAsync(10, 200), await MeasureAsync(100, 200));
    }

    /// <summary>The provider takes two seconds, so that the requests are held together. The heap is bounded as on an instance of 2 GB.</summary>
    public static async Task<bool> CrowdAsync(Bench bench)
    {
        var fake = bench.Cluster.Fake;
        fake.Forget();
        fake.Script(
            "a",
            async call =>
            {
                await Task.Delay(TimeSpan.FromSeconds(2));
                await call.AnswerAsync("Read.");
            }
        );
        var text = string.Concat(Enumerable.Repeat("Some words of text. ", 500_000));
        var holds = true;
        foreach (
            var (route, body) in new (string, object)[]
            {
                ("/v1/route", new { query = text }),
                ("/v1/messages", new { max_tokens = 50, messages = new[] { new { role = "user", content = text } } }),
                ("/v1/responses", new { input = text }),
            }
        )
        {
            var router = await bench.Cluster.StartAsync("", ("DOTNET_GCHeapHardLimit", "0x60000000"));
            var bytes = JsonSerializer.SerializeToUtf8Bytes(body);
            Client[] callers = [await router.Admin.NewKeyAsync(Bench.Key), await router.Admin.NewKeyAsync(Bench.Key)];
            var answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(index => callers[index % 2].PostAsync(route, bytes)));
            var (answered, refused) = (
                answers.Count(answer => answer.Status == 200),
                answers.Count(answer => answer["error.code"] == "router_busy")
            );
            holds &= Bench.Report(
                $"20 prompts of 10 MB at once to {route}",
                $"{answered} answered, {refused} refused, peak {PeakMegabytes(router)} MB",
                "no other ending, 2,000 MB",
                answered + refused == 20 && PeakMegabytes(router) < 2000
            );
            await router.KillAsync();
        }

        return holds;
    }

    public static async Task<bool> RunsAsync(Bench bench)
    {
        var admin = (await bench.Cluster.StartAsync(bench.InstantConfig())).Admin;
        async Task<double> SecondsAsync(int items)
        {
            await Task.Delay(TimeSpan.FromSeconds(5));
            var clock = Stopwatch.StartNew();
            var run = await admin.RunAsync(
                items == 0
                    ? "{'query': 'hello'}"
                    : new { kind = "batch", items = Enumerable.Range(0, items).Select(i => new { query = $"item {i}" }) }
            );
            return run["status"] == "completed" && run["progress.failed"] is "" or "0"
                ? clock.Elapsed.TotalSeconds
                : throw new InvalidOperationException(run.Text);
        }

        await SecondsAsync(20);
        double[] single =
        [
            await SecondsAsync(0),
            await SecondsAsync(0),
            await SecondsAsync(0),
            await SecondsAsync(0),
            await SecondsAsync(0),
        ];
        var (hundred, thousand) = (await SecondsAsync(100), await SecondsAsync(1000));
        return Bench.Report(
                "One call on an idle system",
                $"median {single.Median():0.00} s, slowest {single.Max():0.00} s",
                "1.5 s",
                single.Max() < 1.5
            )
            & Bench.Report(
                "A batch of 1,000 against 100",
                $"{thousand:0.0} s and {hundred:0.0} s, {thousand / hundred:0.0} times",
                "about 10",
                thousand <= 11 * hundred
            );
    }
}
