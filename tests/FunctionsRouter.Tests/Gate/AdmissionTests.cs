using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Gate;

/// <summary>Calls the gate itself. Over HTTP, planning leaves out most of what it would refuse, and so hides a guard that is missing.</summary>
public class AdmissionTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData("none", "Success")]
    [InlineData("models", "NotAllowed")]
    [InlineData("local", "NotAllowed")]
    [InlineData("deadline", "Deadline")]
    [InlineData("cancelled", "Cancelled")]
    [InlineData("max cost", "OverMaxCost")]
    [InlineData("budget", "OverBudget")]
    [InlineData("tokens", "KeyLimited")]
    public async Task Each_guard_stops_a_call_that_planning_let_through(string guard, string outcome)
    {
        await ConfigureAsync("'routing': {'when_nothing_fits': 'error'}");
        var caller = new Caller(guard, guard)
        {
            Models = guard == "models" ? ["b"] : null,
            Budget = guard == "budget" ? new() { Usd = 0.0001m } : null,
            Limits = guard == "tokens" ? new() { TokensPerMinute = 100 } : null,
        };
        var scope = new CallScope(caller, Clock.GetUtcNow().AddMinutes(guard == "deadline" ? 0 : 1)).Narrow(
            new() { LocalOnly = guard == "local", MaxCostUsd = guard == "max cost" ? 0.002m : null },
            Clock.GetUtcNow()
        );

        Assert.Equal(outcome, $"{await CallAsync(scope, new(guard == "cancelled"))}");
        Assert.Equal(guard == "none" ? "a" : "", Fake.Called);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_key_counts_as_it_stands_now_also_for_a_shadow_call(bool isShadow)
    {
        var key = await Admin.PostAsync("/v1/admin/keys", "{'models': ['b']}");
        (await (Admin with { Key = key["key"] }).GetAsync("/v1/me")).Expect(200);
        var admitted = new CallScope(new(key["id"], "as admitted, with every model"), Clock.GetUtcNow().AddMinutes(1));
        var scope = isShadow ? admitted.ForShadow(new() { Usd = 1 }, admitted.Deadline) : admitted;

        Assert.Equal(Outcome.NotAllowed, await CallAsync(scope, CancellationToken.None));
    }

    [Fact]
    public async Task A_call_that_the_models_limit_refuses_gives_back_its_part_of_max_cost_usd()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'input_price': 1, 'output_price': 1, 'limits': {'tokens_per_minute': 100}}]");
        var scope = new CallScope(Caller.Admin, Clock.GetUtcNow().AddMinutes(1)).Narrow(new() { MaxCostUsd = 1 }, Clock.GetUtcNow());

        Assert.Equal(Outcome.OverAllowance, await CallAsync(scope, CancellationToken.None));
        Assert.NotNull(await scope.Cost!.TryHoldAsync(1));
    }

    private async Task<Outcome> CallAsync(CallScope scope, CancellationToken cancellation)
    {
        var context = new RequestContext("request", scope, Service<LiveConfig>().Current, Clock.GetUtcNow());
        var request = new ChatRequest([Message.Create("user", "hello")]).With("max_tokens", RouterJson.Element(2000));
        var result = await Service<ProviderGate>().CallAsync(context, context.Config.Models[0], request, null, cancellation);

        Assert.Equal(result.Attempt.Outcome == Outcome.Success, result.Call is not null);
        return result.Attempt.Outcome;
    }
}
