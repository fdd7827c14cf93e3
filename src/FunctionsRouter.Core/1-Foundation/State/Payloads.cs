namespace FunctionsRouter.Core.State;

/// <summary>JSON of any size as it stands in a table row: itself, or the name of the blob that holds it.</summary>
internal sealed record Payload(JsonElement? Inline, string? Blob);

internal static class Payloads
{
    private const int MaxInlineBytes = 24_000;

    public static async Task<Payload> PackAsync(this IBlobStore blobs, string name, JsonElement value, DateTimeOffset expires)
    {
        if (value.Raw().Length <= MaxInlineBytes)
        {
            return new(value, null);
        }

        await blobs.WriteAsync(BlobArea.Payloads, name, value.Raw().ToArray(), expires);
        return new(null, name);
    }

    /// <summary>An undefined element if the blob is gone.</summary>
    public static async Task<JsonElement> UnpackAsync(this IBlobStore blobs, Payload payload) =>
        payload.Blob is not null && await blobs.ReadAsync(BlobArea.Payloads, payload.Blob) is { } bytes
            ? RouterJson.Parse(bytes)
            : payload.Inline.GetValueOrDefault();
}
