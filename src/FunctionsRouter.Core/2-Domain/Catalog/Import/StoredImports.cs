using System.IO.Compression;

namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>All imported entries, compressed so that thousands fit one row and change in one write.</summary>
internal sealed record StoredImports(long Version, byte[] Gzip)
{
    public static StoredImports None { get; } = Of(0, []);

    public static StoredImports Of(long version, IEnumerable<ImportedEntry> entries)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            JsonSerializer.Serialize(gzip, entries, RouterJson.Options);
        }

        return new(version, packed.ToArray());
    }

    public List<ImportedEntry> Unpack()
    {
        using var gzip = new GZipStream(new MemoryStream(Gzip), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<List<ImportedEntry>>(gzip, RouterJson.Options)!;
    }
}
