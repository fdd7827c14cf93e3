namespace FunctionsRouter.Core.Queries;

/// <summary>The query types that exist without any custom pattern: the built-in ones, and those of the user's own classifier.</summary>
internal sealed record KnownQueryTypes(IReadOnlyList<string> Names);
