using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.State;

/// <summary>Loads, syncs and flushes what an instance keeps in memory. It runs on every instance, which a timer trigger would not.</summary>
internal sealed partial class BackgroundSync(
    IEnumerable<ISyncedState> states,
    FirstLoad firstLoad,
    StorageHealth storage,
    TimeProvider time,
    ILogger<BackgroundSync> logger
) : IHostedLifecycleService, IDisposable
{
    private static readonly TimeSpan BetweenLoads = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestFlush = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource _stopped = new();
    private int _unloaded = states.Count();
    private Task _running = Task.CompletedTask;

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var loaded = await Task.WhenAll(states.Select(TryLoadAsync));
        _running = Task.WhenAll(states.Zip(loaded, KeepInSyncAsync));
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // Open streams can hold up the rest of a shutdown for longer than the platform waits.
    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        _running = Task.WhenAll(states.Select(state => TryAsync(state, state.ReleaseAsync)).Append(_running));
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // After every other service has stopped, in whichever order the host registered them.
    public async Task StoppedAsync(CancellationToken cancellationToken)
    {
        await Task.WhenAny(FlushAsync(), Task.Delay(LongestFlush, time, CancellationToken.None));
        storage.Close();
    }

    public void Dispose()
    {
        if (!_stopped.IsCancellationRequested)
        {
            _stopped.Cancel();
        }

        _stopped.Dispose();
    }

    private async Task FlushAsync()
    {
        await _stopped.CancelAsync();
        await _running;
        await Task.WhenAll(states.Select(state => TryAsync(state, state.FlushAsync)));
    }

    private async Task KeepInSyncAsync(ISyncedState state, bool isLoaded)
    {
        using var timer = new PeriodicTimer(isLoaded ? state.SyncEvery : BetweenLoads, time);
        using var stop = _stopped.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            if (isLoaded)
            {
                await TryAsync(state, state.SyncAsync);
            }
            else if (await TryLoadAsync(state))
            {
                await KeepInSyncAsync(state, isLoaded: true);
            }
        }
    }

    private async Task<bool> TryLoadAsync(ISyncedState state)
    {
        var isLoaded = await TryAsync(state, state.LoadAsync);
        if (isLoaded && Interlocked.Decrement(ref _unloaded) == 0)
        {
            firstLoad.Complete();
        }

        return isLoaded;
    }

    /// <summary>False if storage did not answer, which the store has logged. Waiting would mend no other failure.</summary>
    private async Task<bool> TryAsync(ISyncedState state, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (StorageUnavailableException)
        {
            return false;
        }
        catch (Exception e)
        {
            LogFailure(e, state.GetType().Name);
        }

        return true;
    }

    [LoggerMessage(10, LogLevel.Error, "Syncing {State} failed")]
    private partial void LogFailure(Exception exception, string state);
}
