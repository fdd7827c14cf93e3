using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>What each user of a key may take, inside the key's own limits and budget.</summary>
internal sealed record PerUser
{
    public RateLimits? Limits { get; init; }

    public Budget? Budget { get; init; }
}
