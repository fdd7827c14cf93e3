using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Instances;

/// <summary>Two real processes on one storage account.</summary>
public sealed class TwoInstances : IAsyncLifetime
{
    private Cluster? _cluster;

    internal Client[] Admins { get; private set; } = [];

    public async ValueTask InitializeAsync()
    {
        _cluster = new(await Fake.StartAsync(), TestStorage.NewAccount());
        Admins = [(await _cluster.StartAsync()).Admin, (await _cluster.StartAsync()).Admin];
    }

    public ValueTask DisposeAsync() => _cluster?.DisposeAsync() ?? default;
}

public sealed class SharedStateTests(TwoInstances instances) : IClassFixture<TwoInstances>, IAsyncLifetime
{
    private Fake _fake = null!;

    private Client One => instances.Admins[0];

    private Client Two => instances.Admins[1];

    public async ValueTask InitializeAsync()
    {
        _fake = await Fake.StartAsync();
        await ConfigureAsync("");
    }

    public ValueTask DisposeAsync() => _fake.DisposeAsync();

    [Fact]
    public async Task Configuration_and_keys_reach_the_other_instance()
    {
        (await One.PostAsync("/v1/admin/config/models", "{'id': 'fresh', 'provider': 'fake', 'model': 'm'}")).Expect(201);
        await Eventually.GetAsync(() => Two.GetAsync("/v1/models/fresh"), answer => answer.Status == 200);

        var callers = await KeyAsync("{}");
        var id = (await callers[1].GetAsync("/v1/me")).Expect(200)["id"];
        await One.SendAsync("DELETE", $"/v1/admin/keys/{id}");
        await Eventually.GetAsync(() => callers[1].GetAsync("/v1/me"), answer => answer.Status == 401);
    }

    [Fact]
    public async Task Case_10_neither_calls_a_model_that_is_cooling_down_and_then_one_makes_the_trial()
    {
        _fake.Fail("a", FaultKind.RateLimit, retryAfter: 8);
        await One.RouteAsync();
        await Eventually.GetAsync(() => Two.ExplainAsync("hello"), plan => plan["excluded.0.model"] == "a");
        Assert.All(await Task.WhenAll(One.RouteAsync(), Two.RouteAsync()), answer => Assert.Equal("b:success", answer.Attempts));

        var gate = _fake.Hold("a");
        await Eventually.GetAsync(() => Two.ExplainAsync("hello"), plan => plan["plan.0.model"] == "a");
        var rush = Enumerable.Range(0, 10).Select(i => instances.Admins[i % 2].RouteAsync()).ToList();
        await Eventually.TrueAsync(() => rush.Count(request => request.IsCompleted) + _fake.Count("a") - 1 == 10);
        Assert.Equal(2, _fake.Count("a"));
        gate.SetResult();
        await Task.WhenAll(rush);
    }

    [Theory]
    [InlineData("{'limits': {'tokens_per_minute': 1000}}")]
    [InlineData("{'budget': {'usd': 1}}")]
    public async Task Case_12_twenty_at_once_admit_no_more_than_fit(string spec)
    {
        await ConfigureAsync(
            "'models': [{'id': 'a', 'input_price': 1000, 'output_price': 1000}], 'retry': {'max_retries': 0}, 'circuit': {'failure_threshold': 99}"
        );
        var (callers, gate) = (await KeyAsync(spec), new TaskCompletionSource());
        _fake.Script(
            "a",
            async call =>
            {
                await gate.Task;
                await call.FailAsync(500, "server_error", "Down.");
            }
        );
        var rush = Enumerable.Range(0, 20).Select(i => callers[i % 2].RouteAsync("'max_tokens': 290")).ToList();
        await Eventually.TrueAsync(() => rush.Count(request => request.IsCompleted) + _fake.Count("a") == 20);

        Assert.InRange(_fake.Count("a"), 2, 3);
        gate.SetResult();
        Assert.Equal(20 - _fake.Count("a"), (await Task.WhenAll(rush)).Count(answer => answer.Status == 429));
        _fake.Fail("a", FaultKind.None);
        await Eventually.GetAsync(() => callers[1].RouteAsync("'max_tokens': 800"), answer => answer.Status == 200);
    }

    [Fact]
    public async Task Under_saturation_they_admit_nine_tenths_of_a_limit_and_never_more_than_all()
    {
        var (callers, admitted) = (await KeyAsync("{'limits': {'requests_per_minute': 200}}"), 0);
        await Parallel.ForAsync(
            0,
            600,
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (i, _) => Interlocked.Add(ref admitted, (await callers[i % 2].RouteAsync()).Status == 200 ? 1 : 0)
        );
        Assert.InRange(admitted, 180, 200);
    }

    [Theory]
    [InlineData("{'models': ['a']}")]
    [InlineData("{'budget': {'usd': 0}}")]
    public async Task Case_13_failover_does_not_get_round_a_key(string spec)
    {
        await ConfigureAsync(
            "'models': [{'id': 'a', 'fallback': 'b', 'input_price': 0, 'output_price': 0}, {'id': 'b', 'priority': 1, 'input_price': 1, 'output_price': 1}]"
        );
        _fake.Fail("a", FaultKind.ServerError);

        Assert.All(
            await Task.WhenAll((await KeyAsync(spec)).Select(caller => caller.RouteAsync())),
            answer => Assert.InRange(answer.Status, 502, 503)
        );
        Assert.NotEqual(0, _fake.Count("a"));
        Assert.Equal(0, _fake.Count("b"));
    }

    [Fact]
    public async Task Case_21_the_cache_is_shared_by_instances_and_not_by_keys_or_system_prompts()
    {
        await ConfigureAsync("'cache': {'mode': 'cache_first'}");
        _fake.Say("a", string.Concat(Enumerable.Repeat("a long answer ", 10_000)));
        var (mine, theirs) = (await KeyAsync("{}"), await KeyAsync("{}"));
        await mine[0].RouteAsync();
        await theirs[1].RouteAsync();
        await mine[1]
            .PostAsync("/v1/route", "{'messages': [{'role': 'system', 'content': 'Be rude.'}, {'role': 'user', 'content': 'hello'}]}");

        Assert.Equal((140_000, 3), ((await mine[1].RouteAsync())["answer"].Length, _fake.Count("a")));
        await One.SendAsync("DELETE", "/v1/admin/cache");
        await Eventually.GetAsync(() => mine[1].RouteAsync(), answer => answer["cached"] == "False");
    }

    [Fact]
    public async Task One_idempotency_key_sent_to_both_is_one_run()
    {
        var ids = await Task.WhenAll(
            Enumerable.Range(0, 10).Select(i => instances.Admins[i % 2].With("Idempotency-Key", "same").SubmitAsync("{'query': 'hi'}"))
        );
        await Two.FinishedAsync(Assert.Single(ids.Distinct()));
        Assert.Equal("a", _fake.Called);
    }

    [Fact]
    public async Task Feedback_given_to_the_other_instance_counts_once_and_both_learn()
    {
        var feedback = new { request_id = (await One.RouteAsync())["request_id"], score = 0 };
        Assert.Equal(
            "True",
            (await Eventually.GetAsync(() => Two.PostAsync("/v1/feedback", feedback), answer => answer.Status == 200))["counted"]
        );
        Assert.Equal("False", (await One.PostAsync("/v1/feedback", feedback))["counted"]);
        await Eventually.GetAsync(
            () => One.ExplainAsync("hello", "'strategy': 'learned'"),
            plan => plan.Text.Contains("from 1 outcomes", StringComparison.Ordinal)
        );
    }

    // An export brings an instance up to date.
    private async Task ConfigureAsync(string fields)
    {
        (await One.SendAsync("PUT", "/v1/admin/config", _fake.Config(fields))).Expect(200);
        await Two.GetAsync("/v1/admin/config");
    }

    private async Task<Client[]> KeyAsync(string spec) =>
        await One.NewKeyAsync(spec) is var caller ? [caller, Two with { Key = caller.Key }] : [];
}
