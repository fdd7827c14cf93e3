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

    public RateLimits? Limits { get; init; }

    public Budget? Budget { get; init; }

    public IReadOnlyList<string>? Tools { get; init; }

    public IReadOnlyList<string>? DocumentPrefixes { get; init; }

    public bool MayCall(string tool) => IsAdmin || Tools?.Contains(tool) == true;

    public bool MayRead(string prefix) =>
        IsAdmin || DocumentPrefixes?.Any(granted => prefix.StartsWith(granted, StringComparison.Ordinal)) == true;

    public bool MayUse(Model model) => Models is null || Models.Any(model.IsCalled);

    public bool MaySee(string ownerKeyId) => IsAdmin || ownerKeyId == KeyId;
}
