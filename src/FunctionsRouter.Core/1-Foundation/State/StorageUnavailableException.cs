namespace FunctionsRouter.Core.State;

internal sealed class StorageUnavailableException(string message, Exception? inner = null) : Exception(message, inner)
{
    public static readonly RouterError Error = new(
        ErrorCode.StorageUnavailable,
        "The router's storage is not answering. Try again shortly."
    );
}
