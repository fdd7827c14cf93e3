namespace FunctionsRouter.Core.Responses;

internal enum ResponseStatus
{
    Queued,
    InProgress,
    Completed,
    Incomplete,
    Failed,
    Cancelled,
}
