using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Tests.Users;

namespace FunctionsRouter.Tests.Webhooks;

public class AlertTests(RouterFixture fixture) : UserTest(fixture)
{
    [Fact]
    public async Task Budgets_and_circuits_are_told_of_once_over_two_instances_and_again_in_a_new_period_or_opening()
    {
        await using var receiver = await Receiver.StartAsync();
        await ConfigureAsync($"{receiver.Config()}, 'retry': {{'max_retries': 0}}, 'circuit': {{'failure_threshold': 1}}");
        Clock.Advance(TimeSpan.FromHours(25) - Clock.GetUtcNow().TimeOfDay);
        ChargeAMillidollar();
        Fake.Fail("b", FaultKind.Overloaded);
        var key = await Admin.NewKeyAsync(
            "{'budget': {'usd': 0.0060005, 'period': 'day'}, 'per_user': {'budget': {'usd': 0.0020005, 'period': 'day'}}}"
        );
        var app = RouterFixture.Build(InProcess.Storage!, Clock);
        await app.StartAsync();
        await using var other = new Instance(app);
        Client[] both = [key, key with { Url = other.Admin.Url }];
        async Task SpendAsync(string user, params Client[] clients)
        {
            foreach (var client in clients)
            {
                await Eventually.GetAsync(() => AskAsync(client, user), answer => answer["error.code"] == "budget_exceeded");
            }
        }

        // Too large for any budget, which says nothing of this one.
        (await key.RouteAsync("'model': 'a', 'max_tokens': 100000, 'top_k': 1, 'user': 'dee'")).Expect(429, "budget_exceeded");
        await Task.WhenAll(Admin.RouteAsync("'model': 'b', 'top_k': 1"), other.Admin.RouteAsync("'model': 'b', 'top_k': 1"));
        await SpendAsync("ann", both);
        await SpendAsync("bob", both);
        await SpendAsync("cy", both);
        await SpendAsync("dee", both);

        string[] owners = ["key ", "user ann", "user bob", "user cy"];

        var first = await receiver.WhenAsync(9);
        Assert.Equal(
            owners.SelectMany(owner => new[] { $"budget.warning {owner}", $"budget.exhausted {owner}" }).Append("circuit.opened  ").Order(),
            first.Select(sent => $"{sent["type"]} {sent["data.scope"]} {sent["data.user"]}").Order()
        );
        var warning = first.First(sent => sent["type"] == "budget.warning" && sent["data.user"] == "ann");
        Assert.Equal(("0.002", "0.0020005", "day"), (warning["data.spent_usd"], warning["data.budget_usd"], warning["data.period"]));
        var opened = first.Single(sent => sent["type"] == "circuit.opened");
        Assert.Equal(("b", "fake", "transient"), (opened["data.model"], opened["data.provider"], opened["data.cause"]));

        (await Admin.SendAsync("DELETE", "/v1/admin/circuits/b")).Expect(204);
        await Admin.RouteAsync("'model': 'b', 'top_k': 1");
        await receiver.WhenAsync(10);
        Clock.Advance(TimeSpan.FromDays(1));
        await SpendAsync("ann", key);

        var later = (await receiver.WhenAsync(12))[9..];
        Assert.Equal(["budget.exhausted", "budget.warning", "circuit.opened"], later.Select(sent => sent["type"]).Order());
        Assert.Distinct(receiver.All.Select(sent => sent.Id));
    }
}
