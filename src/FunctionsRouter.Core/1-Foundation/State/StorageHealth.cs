namespace FunctionsRouter.Core.State;

/// <summary>Whether the last storage call worked. While it did not, requests skip storage and only background work tries it.</summary>
internal sealed class StorageHealth
{
    private volatile bool _down;
    private volatile bool _closed;

    public bool IsDown => _down;

    public void Report(bool answered) => _down = !answered;

    /// <summary>
    /// The instance has shut down, and may store nothing more. A call that fails because its client was disposed
    /// is thus never recorded as the fault of a model or a tool, and another instance makes it again.
    /// </summary>
    public bool IsClosed => _closed;

    public void Close() => _closed = true;
}
