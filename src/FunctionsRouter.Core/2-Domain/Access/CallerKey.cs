using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>A key as stored. The key is long and random, so a plain SHA-256 of it cannot be reversed.</summary>
internal sealed record CallerKey(string Id, string Hash, KeySpec Spec, DateTimeOffset CreatedAt, DateTimeOffset? RevokedAt = null)
{
    public static string HashOf(string key) => Digest.Of(key, length: 64);

    public Caller ToCaller() =>
        new(Id, Spec.Name)
        {
            Models = Spec.Models,
            Limits = Spec.Limits,
            Budget = Spec.Budget,
            PerUser = Spec.PerUser,
            Tools = Spec.Tools,
            DocumentPrefixes = Spec.DocumentPrefixes,
        };
}
