namespace FunctionsRouter.Core.State;

/// <summary>State that an instance keeps in memory, and exchanges with storage in the background.</summary>
internal interface ISyncedState
{
    TimeSpan SyncEvery { get; }

    Task SyncAsync();

    /// <summary>Runs at the start, and again until storage answers. <see cref="FirstLoad"/> waits for it.</summary>
    Task LoadAsync() => SyncAsync();

    /// <summary>Runs as a shutdown begins, while requests are still ending, to give back what other instances could use.</summary>
    Task ReleaseAsync() => Task.CompletedTask;

    /// <summary>Runs once at the end of an orderly shutdown.</summary>
    Task FlushAsync() => Task.CompletedTask;
}
