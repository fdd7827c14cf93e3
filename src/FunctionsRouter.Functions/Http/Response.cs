namespace FunctionsRouter.Functions.Http;

internal sealed record Response(int Status, ReadOnlyMemory<byte> Body, string ContentType = "application/json")
{
    public static readonly Response NoContent = new(204, default);

    /// <summary>The handler has streamed the response itself.</summary>
    public static readonly Response Sent = new(200, default);

    public static Result<Response> Json<T>(T value, int status = 200) =>
        new Response(status, JsonSerializer.SerializeToUtf8Bytes(value, RouterJson.Options));
}
