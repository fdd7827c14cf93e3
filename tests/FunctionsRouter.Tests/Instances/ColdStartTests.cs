using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace FunctionsRouter.Tests.Instances;

public class ColdStartTests
{
    [Fact]
    public async Task Requests_activities_and_timers_wait_for_the_first_load()
    {
        await using var fake = await Fake.StartAsync();
        var storage = TestStorage.NewAccount();
        Client caller;
        await using (var warm = await Instance.StartAsync(storage))
        {
            await warm.ConfigureAsync(fake.Config("'health': {'probes': true}"));
            caller = await warm.Admin.NewKeyAsync();
        }

        // As under the Functions host, it takes work while storage has yet to answer.
        using var tables = new PausableProxy(storage);
        tables.Pause();
        await using var app = RouterFixture.Build(
            tables.Account,
            TimeProvider.System,
            services => services.Configure<HostOptions>(host => host.ServicesStartConcurrently = true)
        );
        var starting = app.StartAsync();
        await Eventually.TrueAsync(() => app.Urls.Any(url => !url.EndsWith(":0", StringComparison.Ordinal)));
        caller = caller with { Url = app.Urls.First() };
        var (request, health) = (caller.RouteAsync(), caller.GetAsync("/health"));
        var activity = app
            .Services.GetRequiredService<RunWorkspace>()
            .ContextAsync(new("run", Caller.Admin.KeyId, false, null, default, null));
        var timer = app.Services.GetRequiredService<ProviderProbes>().RunAsync(CancellationToken.None);
        await Eventually.TrueAsync(() => app.Services.GetRequiredService<StorageHealth>().IsDown);
        Assert.DoesNotContain([request, health, activity, timer], (Task task) => task.IsCompleted);

        tables.Resume();
        await Task.WhenAll(starting, timer);
        Assert.Equal(("a:success", "ok"), ((await request).Attempts, (await health)["status"]));
        Assert.True((await activity).TryGet(out var context, out _) && context.Config.Models.Count == 2);
        Assert.True((await app.Services.GetRequiredService<ProviderProbes>().LatestAsync())["fake"].Reachable);
        await app.StopAsync();
    }

    [Fact]
    public async Task The_wait_is_bounded_and_then_only_requests_go_on()
    {
        var clock = new FakeTimeProvider();
        var firstLoad = new FirstLoad(clock);
        var activity = firstLoad.RequireAsync().AsTask();
        clock.Advance(FirstLoad.LongestWait - TimeSpan.FromSeconds(1));
        Assert.False(firstLoad.LoadedOrLate.IsCompleted);

        clock.Advance(TimeSpan.FromSeconds(1));
        await firstLoad.LoadedOrLate;
        await Assert.ThrowsAsync<StorageUnavailableException>(() => activity);
        firstLoad.Complete();
        Assert.True(firstLoad.RequireAsync().AsTask().IsCompletedSuccessfully);
    }
}
