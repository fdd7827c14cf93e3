using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Classification;

public class RecentDecisionTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Memory_keeps_only_the_older_decisions_that_storage_could_not_find()
    {
        var ids = new RequestIds(Clock);
        var decisions = new RecentDecisions(Service<IStateStore>(), ids, Clock);
        RecentDecision Added(string id)
        {
            var decision = new RecentDecision(id, "key", "a", [1]);
            decisions.Add(decision);
            return decision;
        }

        var slow = ids.Next();
        Clock.Advance(TimeSpan.FromMinutes(10));
        var (ofSlowRequest, ofOtherInstance, plain) = (Added(slow), Added(new RequestIds(Clock).Next()), Added(ids.Next()));
        for (var i = 0; i < 2100; i++)
        {
            Added(ids.Next());
        }

        Assert.Same(plain, await decisions.FindAsync(plain.Id));
        await decisions.SyncAsync();

        var stored = await decisions.FindAsync(plain.Id);
        Assert.NotSame(plain, stored);
        Assert.Equal((plain.Id, "a"), (stored?.Id, stored?.Model));
        Assert.Same(ofSlowRequest, await decisions.FindAsync(slow));
        Assert.Same(ofOtherInstance, await decisions.FindAsync(ofOtherInstance.Id));
    }
}
