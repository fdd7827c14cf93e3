using System.CommandLine;
using System.Security.Cryptography;

namespace FunctionsRouter.Cli.Serving;

/// <summary>What `frouter serve` keeps between starts. Only its owner can read the secrets in it.</summary>
internal sealed class DataFolder(string path)
{
    public string Storage => Path.Combine(path, "azurite");

    private string UrlFile => Path.Combine(path, "url");

    public static Option<string> Option() =>
        new("--data")
        {
            Description = "Where keys and Azurite's data are kept.",
            HelpName = "DIR",
            DefaultValueFactory = _ => ".frouter",
        };

    public string AdminKey() => Secret("admin.key", () => $"fra_{RandomNumberGenerator.GetHexString(40, lowercase: true)}");

    // Azurite's usual key is public, and would let any user of this machine read the data.
    public string StorageKey() => Secret("storage.key", () => Convert.ToBase64String(RandomNumberGenerator.GetBytes(64)));

    /// <summary>Null if another router has it. Two Azurites on the same files would corrupt them.</summary>
    public FileStream? TryLock()
    {
        Directory.CreateDirectory(path);
        try
        {
            return new(Path.Combine(path, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Announce(string url) => File.WriteAllText(UrlFile, url);

    public string? RunningUrl()
    {
        if (!File.Exists(UrlFile))
        {
            return null;
        }

        using var free = TryLock();
        return free is null ? File.ReadAllText(UrlFile) : null;
    }

    private string Secret(string name, Func<string> make)
    {
        var file = Path.Combine(Directory.CreateDirectory(path).FullName, name);
        if (!File.Exists(file) || new FileInfo(file).Length == 0)
        {
            var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            }

            using var writer = new StreamWriter(file, options);
            writer.Write(make());
        }

        return File.ReadAllText(file).Trim();
    }
}
