using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Runs;

public class RunPatienceTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task A_run_waits_out_a_providers_limit_beyond_its_rounds()
    {
        await ConfigureAsync("'retry': {'max_retries': 0}, 'runs': {'max_retries': 0}, 'models': [{'id': 'a'}]");
        Fake.Fail("a", FaultKind.RateLimit, times: 1, retryAfter: 1);

        Assert.Equal("a:rate_limited a:success", (await Admin.RunAsync("{'query': 'hello'}")).Attempts);
    }

    [Fact]
    public async Task A_repeated_submission_finds_its_run_though_the_key_is_at_its_limit()
    {
        var caller = await Admin.NewKeyAsync("{'limits': {'requests_per_minute': 1}}");
        var id = await caller.With("Idempotency-Key", "one").SubmitAsync("{'query': 'hello'}");

        Assert.Equal(id, await caller.With("Idempotency-Key", "one").SubmitAsync("{'query': 'hello'}"));
        (await caller.With("Idempotency-Key", "two").PostAsync("/v1/runs", "{'query': 'hello'}")).Expect(429);
        await caller.FinishedAsync(id);
    }
}
