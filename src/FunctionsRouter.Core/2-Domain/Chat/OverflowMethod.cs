namespace FunctionsRouter.Core.Chat;

internal enum OverflowMethod
{
    Error,
    Truncate,
    Tfidf,
    Textrank,
    Mapreduce,
    Chunked,
    Refine,
}
