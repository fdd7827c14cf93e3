using FunctionsRouter.Benchmarks;

var benchmarks = new Dictionary<string, Func<Bench, Task<bool>>>
{
    ["gateways"] = Gateways.CompareAsync,
    ["agent"] = Gateways.AgentAsync,
    ["formats"] = FormatSpeed.MeasureAsync,
    ["classifier"] = ClassifierSpeed.MeasureAsync,
    ["privacy"] = PrivacySpeed.MeasureAsync,
    ["similarity"] = SimilaritySpeed.MeasureAsync,
    ["start"] = Scaling.StartAsync,
    ["streams"] = Scaling.StreamsAsync,
    ["sizes"] = Scaling.SizesAsync,
    ["crowd"] = Scaling.CrowdAsync,
    ["storage"] = StorageUse.MeasureAsync,
    ["users"] = ManyUsers.MeasureAsync,
    ["runs"] = Scaling.RunsAsync,
    ["soak"] = bench =>
        new Soak(bench, TimeSpan.FromMinutes(args is [_, var minutes] ? Math.Clamp(int.Parse(minutes, null), 2, 60) : 10)).RunAsync(),
    ["host"] = bench => Gateways.BehindHostAsync(bench, args[1], args[2]),
};
string[] chosen = args.Length == 0 ? [.. benchmarks.Keys.Except(["soak", "host"])] : [args[0]];
if (!benchmarks.ContainsKey(chosen[0]) || args is ["host"] or ["host", _])
{
    Console.WriteLine(
        $"Name one of: {string.Join(", ", benchmarks.Keys.Except(["soak", "host"]))}. With none, all of those run. Or: soak [MINUTES], host ROUTER_URL EMPTY_FUNCTION_URL."
    );
    return 2;
}

var allHeld = true;
foreach (var name in chosen)
{
    Console.WriteLine($"\n== {name}");
    await using var bench = await Bench.StartAsync();
    allHeld &= await benchmarks[name](bench);
}

return allHeld ? 0 : 1;
