using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.State;

/// <summary>Runs on every instance, which a timer trigger would not.</summary>
internal sealed partial class BackgroundSync(IEnumerable<ISyncedState> states, TimeProvider time, ILogger<BackgroundSync> logger)
    : BackgroundService
{
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await Task.WhenAll(states.Select(state => TryAsync(state, state.LoadAsync)));
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(states.Select(state => TryAsync(state, state.FlushAsync)));
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(states.Select(state => KeepInSyncAsync(state, stoppingToken)));

    private async Task KeepInSyncAsync(ISyncedState state, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(state.SyncEvery, time);
        using var stop = stopping.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            await TryAsync(state, state.SyncAsync);
        }
    }

    private async Task TryAsync(ISyncedState state, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (StorageUnavailableException)
        {
            // The store has reported the outage, and the next round tries again.
        }
        catch (Exception e)
        {
            LogFailure(e, state.GetType().Name);
        }
    }

    [LoggerMessage(10, LogLevel.Error, "Syncing {State} failed")]
    private partial void LogFailure(Exception exception, string state);
}
