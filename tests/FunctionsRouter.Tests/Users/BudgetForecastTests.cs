using System.Globalization;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Tests.Users;

public class BudgetForecastTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData("2027-01-01", 20, 60, null)]
    [InlineData("2027-01-01", 50, 150, "2027-04-21")]
    [InlineData("2027-04-06", 50, 250, "2027-04-16")]
    [InlineData("2027-04-11", 1, 17, null)]
    [InlineData("2027-01-01", 100, 300, "2027-04-11")]
    [InlineData("2027-01-01", 0, 0, null)]
    public void Spending_is_projected_at_its_pace_so_far(string created, int spent, int projected, string? runsOut)
    {
        static DateTimeOffset At(string day) => DateTimeOffset.Parse($"{day}T00:00:00Z", CultureInfo.InvariantCulture);
        var owner = new BudgetOwner(Caller.Admin, null, new() { Usd = 100, Period = BudgetPeriod.Month }, At(created));

        var forecast = BudgetForecast.Of(owner, spent, At("2027-04-11"));

        Assert.Equal((projected, At("2027-05-01")), (forecast.ProjectedUsd, forecast.PeriodEndsAt));
        Assert.Equal(runsOut is null ? null : At(runsOut), forecast.RunsOutAt);
    }

    [Fact]
    public async Task Budgets_of_keys_and_users_are_listed_most_pressed_first()
    {
        Assert.SkipWhen(RouterFixture.ExternalUrl is not null, "This test counts every key, so it needs storage of its own.");
        await ConfigureAsync("'models': [{'id': 'a', 'model': 'm-a', 'input_price': 1000, 'output_price': 1000}]");
        var shop = await Admin.NewKeyAsync(
            "{'name': 'shop', 'budget': {'usd': 9000}, 'per_user': {'budget': {'usd': 1, 'period': 'day'}}}"
        );
        await Admin.NewKeyAsync("{'name': 'idle', 'budget': {'usd': 5}}");
        await Admin.NewKeyAsync("{'name': 'unbounded'}");
        var cost = (await shop.RouteAsync("'user': 'ann', 'max_tokens': 20")).Expect(200).Json.Get("cost_usd").GetDecimal();

        var first = (await Admin.GetAsync("/v1/admin/budgets?limit=2")).Expect(200);
        var second = await Admin.GetAsync($"/v1/admin/budgets?limit=2&cursor={first["next_cursor"]}");

        Assert.Equal(("3", ""), (first["total"], second["next_cursor"]));
        Assert.Equal(
            [("shop", "ann", cost), ("shop", null, cost), ("idle", null, 0m)],
            first
                .Json.Get("data")
                .Items()
                .Concat(second.Json.Get("data").Items())
                .Select(row => (row.Get("key_name").Text(), row.Get("user").Text(), row.Get("spent_usd").GetDecimal()))
        );
        Assert.Equal("2", (await Admin.GetAsync("/v1/admin/budgets?owner=key"))["total"]);
        Assert.Equal("1", (await Admin.GetAsync("/v1/admin/budgets?owner=user"))["total"]);
        (await shop.GetAsync("/v1/admin/budgets")).Expect(403);
        (await Admin.GetAsync("/v1/admin/budgets?limit=0")).Expect(400);
    }
}
