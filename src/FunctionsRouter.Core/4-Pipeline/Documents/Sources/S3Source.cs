using System.Net;
using System.Xml.Linq;

namespace FunctionsRouter.Core.Documents;

/// <summary>A bucket of S3 or a compatible store.</summary>
internal sealed class S3Source(string source, S3Client client) : IFileSource
{
    private const int MaxPages = 2500;

    public async Task<Result<List<ListedFile>>> ListAsync(string prefix, int limit, CancellationToken cancellation)
    {
        var (files, tokens) = (new List<ListedFile>(), new HashSet<string>());
        var next = "";
        while (tokens.Add(next) && tokens.Count <= MaxPages)
        {
            var query = $"?list-type=2&encoding-type=url&prefix={Uri.EscapeDataString(prefix)}{next}";
            if (!(await client.GetAsync(key: null, query, cancellation)).TryGet(out var body, out var error))
            {
                return Unavailable(error.Message);
            }

            if (S3Client.Parse(body) is not { Name.LocalName: "ListBucketResult" } page)
            {
                return Unavailable("Its answer is not a list of objects. Check base_url.");
            }

            files.AddRange(FilesOf(page).Where(file => file.Name.StartsWith(prefix, StringComparison.Ordinal)));
            if (files.Count > limit || S3Client.Field(page, "IsTruncated") != "true")
            {
                return files;
            }

            next = S3Client.Field(page, "NextContinuationToken") is { Length: > 0 } token
                ? $"&continuation-token={Uri.EscapeDataString(token)}"
                : next;
        }

        return Unavailable("Its list of objects does not come to an end.");
    }

    public async Task<Result<byte[]>> ReadAsync(string name, CancellationToken cancellation)
    {
        var read = await client.GetAsync(name, "", cancellation);
        return read.Error is { Code: ErrorCode.SourceUnavailable } error ? Unavailable(error.Message) : read;
    }

    private static IEnumerable<ListedFile> FilesOf(XElement page)
    {
        // Some stores ignore the wish for encoded keys, and then do not confirm it.
        var isEncoded = S3Client.Field(page, "EncodingType") == "url";
        foreach (var item in page.Elements().Where(element => element.Name.LocalName == "Contents"))
        {
            var key = S3Client.Field(item, "Key") ?? "";
            key = isEncoded ? WebUtility.UrlDecode(key) : key;
            var length = long.TryParse(S3Client.Field(item, "Size"), out var size) ? size : 0;

            // Consoles make an empty object for each folder.
            if (length > 0 || !key.EndsWith('/'))
            {
                // A store or a proxy might resolve these, and so serve another bucket's object.
                var hasDots = key.Split('/', '\\').Any(part => part is "." or "..");
                yield return new(key, length, hasDots ? "Its key has '.' or '..' for a folder." : null);
            }
        }
    }

    private RouterError Unavailable(string cause) => new(ErrorCode.SourceUnavailable, $"The source '{source}' cannot be read. {cause}");
}
