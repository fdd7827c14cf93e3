using FunctionsRouter.Tests.Users;

namespace FunctionsRouter.Tests.Webhooks;

public class BudgetWarningTests(RouterFixture fixture) : UserTest(fixture)
{
    [Fact]
    public async Task The_warning_comes_at_80_percent_and_again_once_the_budget_is_raised()
    {
        _ = InProcess;
        await using var receiver = await Receiver.StartAsync();
        await ConfigureAsync(receiver.Config("['budget.warning']"));
        ChargeAMillidollar();
        var created = await Admin.PostAsync("/v1/admin/keys", "{'budget': {'usd': 0.005}}");
        async Task SpendAsync(int calls)
        {
            for (var i = 0; i < calls; i++)
            {
                (await AskAsync(Admin with { Key = created["key"] }, "ann")).Expect(200);
            }
        }

        await SpendAsync(4);
        await receiver.WhenAsync(1);
        (await Admin.SendAsync("PATCH", $"/v1/admin/keys/{created["id"]}", "{'budget': {'usd': 0.01}}")).Expect(200);
        await SpendAsync(4);

        var warnings = await receiver.WhenAsync(2);
        Assert.Equal(
            ["0.004 of 0.005", "0.008 of 0.01"],
            warnings.Select(sent => $"{sent["data.spent_usd"]} of {sent["data.budget_usd"]}")
        );
    }
}
