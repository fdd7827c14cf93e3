namespace FunctionsRouter.Core.State;

/// <summary>
/// Holds work back until this instance has read its configuration, keys and circuits.
/// The Functions host sends work to a worker that is still starting.
/// </summary>
internal sealed class FirstLoad
{
    /// <summary>Counted from the instance's start, so that an outage delays only the first requests. It allows for two storage calls that time out.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(15);

    private readonly TaskCompletionSource _loaded = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public FirstLoad(TimeProvider time) => LoadedOrLate = Task.WhenAny(_loaded.Task, Task.Delay(LongestWait, time));

    public bool IsDone => _loaded.Task.IsCompleted;

    /// <summary>For requests, which then go on with what the instance was started with.</summary>
    public Task LoadedOrLate { get; }

    /// <summary>For activities and timers, which are better repeated than run on the wrong configuration.</summary>
    public async ValueTask RequireAsync()
    {
        await LoadedOrLate;
        if (!IsDone)
        {
            throw new StorageUnavailableException("This instance has not yet read its configuration and keys.");
        }
    }

    public void Complete() => _loaded.TrySetResult();
}
