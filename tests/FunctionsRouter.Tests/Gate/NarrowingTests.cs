using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Tests.Gate;

public class NarrowingTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;
    private static readonly CallScope Open = new(Caller.Admin, Start.AddMinutes(1));

    [Fact]
    public void A_later_step_cannot_loosen_a_guard()
    {
        var scope = Open.Narrow(
                new()
                {
                    LocalOnly = true,
                    ForceProvider = "p",
                    MaxCostUsd = 1,
                    TimeoutMs = 1000,
                },
                Start
            )
            .Narrow(
                new()
                {
                    LocalOnly = false,
                    ForceProvider = "other",
                    MaxCostUsd = 2,
                    TimeoutMs = 2000,
                },
                Start
            );
        var options = scope.Applied(new());

        Assert.Equal((true, "p", 1m, Start.AddSeconds(1)), (scope.LocalOnly, scope.ForcedProvider, scope.Cost?.Limit, scope.Deadline));
        Assert.Equal((true, "p", 1m), (options.LocalOnly, options.ForceProvider, options.MaxCostUsd));
    }

    [Fact]
    public void Each_guard_alone_keeps_the_provider_from_picking_the_model()
    {
        CallScope[] guarded =
        [
            Open.Narrow(new() { LocalOnly = true }, Start),
            Open.Narrow(new() { ForceProvider = "p" }, Start),
            Open.Narrow(new() { MaxCostUsd = 1 }, Start),
            new(Caller.Admin with { Models = ["a"] }, Start),
            new(Caller.Admin with { Budget = new() { Usd = 1 } }, Start),
        ];

        Assert.False(Open.RestrictsModels);
        Assert.All(guarded, scope => Assert.True(scope.RestrictsModels));
    }

    [Fact]
    public void A_scope_that_privacy_keeps_local_forbids_other_models_and_says_why()
    {
        Assert.Contains("2 email", Open.KeptLocal("2 email").Forbids(Priced.Model()));
        Assert.Null(Open.Forbids(Priced.Model()));
    }

    [Theory]
    [InlineData("a", "P", false)]
    [InlineData("b", "p", true)]
    [InlineData("a", "other", true)]
    public void A_model_must_be_the_keys_and_the_forced_providers(string keysModel, string provider, bool isForbidden)
    {
        var scope = new CallScope(Caller.Admin with { Models = [keysModel] }, Start).Narrow(new() { ForceProvider = provider }, Start);
        Assert.Equal(isForbidden, scope.Forbids(Priced.Model()) is not null);
    }
}
