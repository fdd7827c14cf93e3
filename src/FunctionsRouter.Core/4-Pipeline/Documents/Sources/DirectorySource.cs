namespace FunctionsRouter.Core.Documents;

/// <summary>A local directory. A caller's prefix is only compared with the names found in it, and no link in it is followed.</summary>
internal sealed class DirectorySource(string source, string directory) : IFileSource
{
    private const int MaxVisited = 200_000;
    private const int MaxLinks = 40;
    private const string IsLink = "It is a link, and links are not followed.";
    private const string NoAccess = "The router has no permission to read it.";

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    // A network drive can block for minutes, and no call on it can be cancelled.
    public Task<Result<List<ListedFile>>> ListAsync(string prefix, int limit, CancellationToken cancellation) =>
        Task.Run(() => List(prefix, limit, cancellation), cancellation).WaitAsync(cancellation);

    public Task<Result<byte[]>> ReadAsync(string name, CancellationToken cancellation) =>
        Task.Run(() => Read(name), cancellation).WaitAsync(cancellation);

    // Pipes, sockets and devices have no length, and opening a pipe would wait for a writer.
    private static string? ObstacleOf(FileSystemInfo entry) =>
        entry.LinkTarget is not null ? IsLink
        : !entry.Exists ? "Its name cannot be read, or it has been removed."
        : entry is FileInfo { Length: 0 } ? "It is empty, or not a regular file."
        : null;

    private static string WithoutLinks(string path, int links = 0)
    {
        if (Path.GetDirectoryName(path = Path.TrimEndingDirectorySeparator(path)) is not { } parent)
        {
            return path;
        }

        parent = WithoutLinks(parent, links);
        var entry = new DirectoryInfo(Path.Join(parent, Path.GetFileName(path)));
        return entry.LinkTarget is not { } target ? entry.FullName
            : links < MaxLinks ? WithoutLinks(Path.GetFullPath(target, parent), links + 1)
            : throw new IOException("Too many links.");
    }

    private Result<List<ListedFile>> List(string prefix, int limit, CancellationToken cancellation)
    {
        if (Path.IsPathRooted(prefix) || prefix.Split('/', '\\').Contains(".."))
        {
            return RouterError.Invalid($"A prefix in '{source}' is relative to its directory. It cannot begin with / or hold '..'.");
        }

        var (files, visited) = (new List<ListedFile>(), 0);
        var folders = new Stack<string>([""]);
        while (files.Count <= limit && folders.TryPop(out var folder))
        {
            try
            {
                foreach (
                    var entry in new DirectoryInfo(Path.Join(directory, folder))
                        .EnumerateFileSystemInfos("*", Everything)
                        .TakeWhile(_ => files.Count <= limit)
                )
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (++visited > MaxVisited)
                    {
                        return RouterError.Invalid(
                            $"Over {MaxVisited} files and folders of '{source}' would have to be searched. Use a longer prefix."
                        );
                    }

                    var name = folder + entry.Name;
                    if (
                        !name.StartsWith(prefix, StringComparison.Ordinal)
                        && !(entry is DirectoryInfo && prefix.StartsWith(name + "/", StringComparison.Ordinal))
                    )
                    {
                        continue;
                    }

                    var obstacle = ObstacleOf(entry);
                    if (entry is DirectoryInfo && obstacle is null)
                    {
                        folders.Push(name + "/");
                    }
                    else
                    {
                        files.Add(new(name, obstacle is null ? ((FileInfo)entry).Length : 0, obstacle));
                    }
                }
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                if (folder.Length == 0)
                {
                    return new RouterError(
                        ErrorCode.SourceUnavailable,
                        $"The directory of the source '{source}' does not exist, or cannot be read."
                    );
                }

                files.Add(new(folder, 0, e is IOException ? "The folder cannot be read." : NoAccess));
            }
        }

        return files.OrderBy(file => file.Name, StringComparer.Ordinal).ToList();
    }

    // The file, or a folder above it, may have been replaced since it was listed.
    private Result<byte[]> Read(string name)
    {
        try
        {
            var path = Path.Join(WithoutLinks(directory), name.Replace('/', Path.DirectorySeparatorChar));
            if ((WithoutLinks(path) == path ? ObstacleOf(new FileInfo(path)) : IsLink) is { } obstacle)
            {
                return RouterError.Invalid(obstacle);
            }

            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

            // Linux can say which file was really opened, which leaves no moment for a swap.
            if (
                OperatingSystem.IsLinux()
                && new FileInfo($"/proc/self/fd/{file.SafeFileHandle.DangerousGetHandle()}").LinkTarget is { } opened
                && opened != path
            )
            {
                return RouterError.Invalid("It was replaced while it was being read.");
            }

            if (file.Length is var length && length > DocumentBundle.MaxBytes)
            {
                return ListedFile.TooLarge;
            }

            var content = new byte[length];
            file.ReadExactly(content);
            return content;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return RouterError.Invalid(e is UnauthorizedAccessException ? NoAccess : "It cannot be read. It may be locked, or changing.");
        }
    }
}
