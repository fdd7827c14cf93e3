namespace FunctionsRouter.Core.Configuration;

internal enum OverflowMethod
{
    Error,
    Truncate,
    Tfidf,
    Textrank,
    Mapreduce,
    Chunked,
    Refine,
    Recursive,
}
