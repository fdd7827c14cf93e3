namespace FunctionsRouter.Core.Configuration;

internal enum ConfigOrigin
{
    Environment,
    File,
    Admin,
}

/// <param name="FileDigest">Of the file last imported, so that a restart does not undo later edits.</param>
internal sealed record StoredConfig(long Version, RouterConfig Config, ConfigOrigin Origin, string? FileDigest, DateTimeOffset ChangedAt);
