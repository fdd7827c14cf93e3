using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Documents;

/// <summary>Reads the files under a prefix, with the same globs and limits for every kind of source.</summary>
internal static class SourceReader
{
    private const int MaxListed = DocumentBundle.MaxListed;

    public static async Task<RouterError?> AddAsync(
        DocumentBundle bundle,
        IFileSource source,
        DocumentSource entry,
        CancellationToken cancellation
    )
    {
        var prefix = entry.Prefix ?? "";
        if (!(await source.ListAsync(prefix, MaxListed, cancellation)).TryGet(out var files, out var error))
        {
            return error;
        }

        if (files.Count > MaxListed)
        {
            return RouterError.Invalid($"Over {MaxListed} files are under '{Spelling.Shorten(prefix)}'. Use a longer prefix.");
        }

        cancellation.ThrowIfCancellationRequested();
        var patterns = new FilePatterns(entry.Include ?? ["*"], entry.Exclude ?? []);
        bool Matches(string name) => patterns.Admit(name[(prefix.LastIndexOf('/') + 1)..].Trim('/').Replace('\0', '_'));

        foreach (var file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            var obstacle =
                file.Obstacle
                ?? (
                    !Matches(file.Name) ? "The patterns leave it out."
                    : file.Length > DocumentBundle.MaxBytes ? ListedFile.TooLarge.Message
                    : null
                );
            if (obstacle is not null)
            {
                bundle.Skip(file.Name, obstacle);
                continue;
            }

            error = await bundle.AddStoredAsync(file.Name, $"{entry.Source}/{file.Name}", () => source.ReadAsync(file.Name, cancellation));
            if (error is { Code: ErrorCode.SourceUnavailable })
            {
                return error;
            }

            if (error is not null)
            {
                bundle.Skip(file.Name, error.Message);
            }
        }

        return null;
    }
}
