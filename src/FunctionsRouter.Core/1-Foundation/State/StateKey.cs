namespace FunctionsRouter.Core.State;

/// <summary>Where a stored value lives. Any text may be used in the keys.</summary>
internal readonly record struct StateKey(StateTable Table, string Partition, string Row = "");

internal enum StateTable
{
    Settings,
    Keys,
    Circuits,
    Counters,
    Cache,
    Runs,
    Usage,
    Requests,
    Responses,
    Webhooks,
}
