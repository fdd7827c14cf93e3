namespace FunctionsRouter.Core.Access;

/// <summary>One secret of a key, by its hash.</summary>
/// <param name="Until">The end of its grace period, once a rotation has replaced it.</param>
internal sealed record KeySecret(string Hash, DateTimeOffset? Until = null);
