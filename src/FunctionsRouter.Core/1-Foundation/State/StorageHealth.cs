namespace FunctionsRouter.Core.State;

/// <summary>Whether the last storage call worked. While it did not, requests skip storage and only background work tries it.</summary>
internal sealed class StorageHealth
{
    private volatile bool _down;

    public bool IsDown => _down;

    public void Report(bool answered) => _down = !answered;
}
