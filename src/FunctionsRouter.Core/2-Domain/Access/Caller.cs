using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>Who is asking, and what they may use. A token is its key with fewer rights.</summary>
internal sealed record Caller(string KeyId, string Name)
{
    public static readonly Caller Admin = new("admin", "admin");

    /// <summary>For the router's own calls, which no caller pays for.</summary>
    public static readonly Caller Router = new("router", "router");

    /// <summary>For shadow calls, which have a budget of their own.</summary>
    public static readonly Caller Shadow = new("shadow", "shadow");

    public bool IsToken { get; init; }

    public bool IsAdmin => KeyId == Admin.KeyId && !IsToken;

    /// <summary>Null allows every model.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    /// <summary>The list that a token was minted with. <see cref="Models"/> is what its key still allows of it.</summary>
    public IReadOnlyList<string>? TokenModels { get; private init; }

    /// <summary>The secret that was presented. Tokens are signed with it, so that none outlasts it.</summary>
    public KeySecret? Secret { get; init; }

    public RateLimits? Limits { get; init; }

    public Budget? Budget { get; init; }

    public PerUser? PerUser { get; init; }

    public PrivacyAction Privacy { get; init; }

    public EndUser? User { get; init; }

    /// <summary>The user of a user's token, who sees only what is their own.</summary>
    public EndUser? SignedIn => User is { IsProven: true } ? User : null;

    /// <summary>Keeps apart what must not pass from one caller to another, such as cached answers. Without a user's token it is the key's id.</summary>
    public string Subject => SignedIn is { } user ? $"{KeyId}/{user.Tag()}" : KeyId;

    public RateLimits? UserLimits => User is null ? null : PerUser?.Limits;

    public Budget? UserBudget => User is null ? null : PerUser?.Budget;

    public bool HasBudget => (Budget ?? UserBudget) is not null;

    public IReadOnlyList<string>? Tools { get; init; }

    public IReadOnlyList<string>? DocumentPrefixes { get; init; }

    public IReadOnlyList<string>? DocumentSources { get; init; }

    /// <summary>This key with a token's list of models, which can only narrow its own.</summary>
    public Caller Within(IReadOnlyList<string>? models, ActiveConfig config)
    {
        // Of a pool, the token gets the members that its key has, and later ones only if the key has the pool.
        IEnumerable<string> Granted(string name) =>
            Models?.Contains(name, StringComparer.OrdinalIgnoreCase) == false
                ? config.ModelsCalled(name).Where(MayUse).Select(model => model.Id)
                : [name];

        return models is null
            ? this
            : this with
            {
                TokenModels = models,
                Models = [.. models.SelectMany(Granted).Distinct(StringComparer.OrdinalIgnoreCase)],
            };
    }

    public bool MayCall(string tool) => IsAdmin || Tools?.Contains(tool) == true;

    public bool MayReadSource(string name) => IsAdmin || DocumentSources?.Contains(name) == true;

    public bool MayRead(string prefix) =>
        IsAdmin || DocumentPrefixes?.Any(granted => prefix.StartsWith(granted, StringComparison.Ordinal)) == true;

    public bool MayUse(Model model) => Models is null || Models.Any(model.IsCalled);

    /// <summary>A key sees all that is made under it. A token without a user does too, but for what a user's token has made.</summary>
    public bool MaySee(string ownerKeyId, EndUser? owner) =>
        IsAdmin || ownerKeyId == KeyId && (SignedIn is { } user ? owner?.Id == user.Id : !IsToken || owner is not { IsProven: true });

    /// <summary>The lower of the key's and the user's.</summary>
    public long Tightest(Func<RateLimits, long?> limit) =>
        Math.Min((Limits is null ? null : limit(Limits)) ?? long.MaxValue, (UserLimits is { } own ? limit(own) : null) ?? long.MaxValue);
}
