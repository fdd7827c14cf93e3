using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Access;

/// <summary>A key as stored. The key is long and random, so a plain SHA-256 of it cannot be reversed.</summary>
internal sealed record CallerKey(string Id, string Hash, KeySpec Spec, DateTimeOffset CreatedAt, DateTimeOffset? RevokedAt = null)
{
    private const int MaxOldSecrets = 5;

    public DateTimeOffset? RotatedAt { get; init; }

    /// <summary>Those that rotations have replaced, newest first.</summary>
    public IReadOnlyList<KeySecret>? OldSecrets { get; init; }

    /// <summary>The issuer whose users go by their bare claim. It is stored, so that no later issuer inherits them.</summary>
    public string? FirstIssuer { get; init; }

    public static string HashOf(string key) => Digest.Of(key, length: 64);

    public KeyStatus StatusAt(DateTimeOffset now) =>
        RevokedAt is not null ? KeyStatus.Revoked
        : Spec.ExpiresAt <= now ? KeyStatus.Expired
        : KeyStatus.Active;

    public KeySecret? FindSecret(Func<string, bool> matchesHash) =>
        matchesHash(Hash) ? new(Hash) : OldSecrets?.FirstOrDefault(secret => matchesHash(secret.Hash));

    /// <summary>No earlier secret outlasts the new grace period, so a rotation without one ends them all.</summary>
    public CallerKey Rotated(string hash, DateTimeOffset now, DateTimeOffset graceEnd)
    {
        var earlier = (OldSecrets ?? []).Where(secret => secret.Until > now).Prepend(new(Hash)).Take(MaxOldSecrets);
        return this with
        {
            Hash = hash,
            RotatedAt = now,
            OldSecrets = [.. earlier.Select(secret => secret.Until < graceEnd ? secret : secret with { Until = graceEnd })],
        };
    }

    public bool MayUse(Model model) => Spec.Models is null || Spec.Models.Any(model.IsCalled);

    public Caller ToCaller() =>
        new(Id, Spec.Name)
        {
            Models = Spec.Models,
            Limits = Spec.Limits,
            Budget = Spec.Budget,
            PerUser = Spec.PerUser,
            Privacy = Spec.Privacy?.Action ?? default,
            Tools = Spec.Tools,
            DocumentPrefixes = Spec.DocumentPrefixes,
            DocumentSources = Spec.DocumentSources,
        };
}
