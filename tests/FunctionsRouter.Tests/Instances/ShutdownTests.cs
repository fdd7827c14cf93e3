using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.State;
using FunctionsRouter.Tests.Runs;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.Instances;

public class ShutdownTests
{
    private static readonly (string, string?) QuickRedelivery = (
        "AzureFunctionsJobHost:extensions:durableTask:storageProvider:workItemQueueVisibilityTimeout",
        "00:00:08"
    );

    [Fact]
    public async Task A_budget_is_returned_as_the_shutdown_begins_and_is_exact_at_its_end()
    {
        await using var fake = await Fake.StartAsync();
        var storage = TestStorage.NewAccount();
        await using var leaving = await Instance.StartAsync(storage);
        await using var staying = await Instance.StartAsync(storage);
        await leaving.ConfigureAsync(fake.Config());
        var caller = await leaving.Admin.NewKeyAsync("{'budget': {'usd': 1}}");
        var budget = LimitName
            .BudgetOf((await leaving.App.Services.GetRequiredService<Authenticator>().FindAsync(KeyText.IdOf(caller.Key!)!))!)!
            .Value;
        async Task<Ledger> LedgerAsync() =>
            (await staying.App.Services.GetRequiredService<IStateStore>().ReadAsync<Ledger>(budget.Key))!.Value;
        async Task<long> LeasedAsync() => (await LedgerAsync()).Leases.Values.Sum(lease => lease.Amount);

        var gate = fake.Hold("a");
        var open = caller.RouteAsync("'max_tokens': 100");
        await Eventually.TrueAsync(() => fake.Count("a") == 1);
        var (withSpare, stopping) = (await LeasedAsync(), leaving.App.StopAsync());
        Assert.InRange(await Eventually.GetAsync(LeasedAsync, leased => leased < withSpare), 1, withSpare / 30);
        Assert.False(stopping.IsCompleted);

        gate.SetResult();
        var cost = (await open).Expect(200).Json.Get("cost_usd").GetDecimal();
        await stopping;
        Assert.Equal((0, Reservation.Units(cost)), (await LeasedAsync(), (await LedgerAsync()).TotalSpent()));
    }

    [Fact]
    public async Task Calls_that_a_shutdown_cuts_short_are_made_again_and_blamed_on_nobody()
    {
        await using var fake = await Fake.StartAsync();
        await using var mcp = new McpTools();
        var (storage, gate) = (TestStorage.NewAccount(), fake.Hold("a"));
        fake.Script("agent", McpTools.Model(["calc__slow {}"]));
        string[] ids;
        await using (var first = await Instance.StartAsync(storage, QuickRedelivery))
        {
            await first.ConfigureAsync(fake.Config($"'tools': {{{mcp.Config}}}, 'models': [{{'id': 'a'}}, {{'id': 'agent'}}]"));
            ids =
            [
                await first.Admin.SubmitAsync("{'query': 'hi', 'model': 'a'}"),
                await first.Admin.SubmitAsync("{'kind': 'agent', 'query': 'hi', 'model': 'agent'}"),
            ];
            await Eventually.TrueAsync(() => fake.Count("a") == 1 && mcp.Calls.Count == 1);
        }

        await using var second = await Instance.StartAsync(storage, QuickRedelivery);
        gate.SetResult();
        mcp.Slow.SetResult("late");
        var runs = await Task.WhenAll(ids.Select(second.Admin.FinishedAsync));
        Assert.Equal(("a:success", "late"), (runs[0].Attempts, runs[1]["result.answer"]));
        Assert.Equal((2, 1), (mcp.Calls.Count, mcp.Calls.Distinct().Count()));
    }
}
