using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Functions.Http;

namespace FunctionsRouter.Tests.Architecture;

public class GateTests
{
    [Fact]
    public void Only_the_gate_calls_a_model()
    {
        Assert.Equal([nameof(ProviderGate)], Dependencies.CallersOf<ProviderClient>(nameof(ProviderClient.CallAsync)));
        Assert.Equal([nameof(ProviderClient)], Dependencies.CallersOf<ProviderTransport>(nameof(ProviderTransport.SendAsync)));
    }

    // The gate takes a scope, so code that cannot make one can only call under its caller's.
    [Fact]
    public void Only_admission_makes_a_scope() =>
        Assert.Equal(
            [nameof(Api), nameof(Blame), nameof(ProviderTester), nameof(RunWorkspace)],
            Dependencies.CallersOf<CallScope>(".ctor")
        );

    [Fact]
    public void A_scope_can_only_be_narrowed() =>
        Seeded.Check(
            500,
            random =>
            {
                var now = DateTimeOffset.UnixEpoch;
                var scope = new CallScope(Caller.Admin, now.AddHours(1));
                T? Maybe<T>(T value)
                    where T : struct => random.Next(2) == 0 ? null : value;
                for (var i = 0; i < 5; i++)
                {
                    var options = new RouteOptions
                    {
                        LocalOnly = Maybe(random.Next(2) == 0),
                        ForceProvider = Maybe(random.Next(3))?.ToString(),
                        MaxCostUsd = Maybe(random.Next(9)),
                        TimeoutMs = Maybe(random.Next(9_000_000)),
                    };
                    var next = scope.Narrow(options, now);
                    Assert.Equal(scope.LocalOnly || options.LocalOnly == true, next.LocalOnly);
                    Assert.Equal(scope.ForcedProvider ?? options.ForceProvider, next.ForcedProvider);
                    Assert.Equal(scope.Cost?.Limit ?? options.MaxCostUsd, next.Cost?.Limit);
                    Assert.True(
                        next.Deadline <= scope.Deadline
                            && !(next.Deadline > now + TimeSpan.FromMilliseconds(options.TimeoutMs ?? int.MaxValue))
                    );
                    scope = next;
                }
            }
        );
}
