namespace FunctionsRouter.Core.State;

/// <summary>State that an instance keeps in memory, and exchanges with storage in the background.</summary>
internal interface ISyncedState
{
    TimeSpan SyncEvery { get; }

    Task SyncAsync();

    /// <summary>Runs once before the first request.</summary>
    Task LoadAsync() => SyncAsync();

    /// <summary>Runs once at an orderly shutdown.</summary>
    Task FlushAsync() => Task.CompletedTask;
}
