namespace FunctionsRouter.Functions.Http;

/// <summary>A list as OpenAI returns one.</summary>
/// <param name="NextCursor">Pass it as `cursor` for the next page.</param>
internal sealed record Listing<T>(IReadOnlyList<T> Data, string? NextCursor = null)
{
    public string Object { get; } = "list";

    /// <summary>Over all pages, where that is known.</summary>
    public int? Total { get; init; }
}
