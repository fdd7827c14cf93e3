namespace FunctionsRouter.Core.Documents;

/// <summary>Ends the reading of a file from deep inside a parser. Its message is the cause that the caller is told.</summary>
internal sealed class UnreadableFileException(string cause) : Exception(cause);
