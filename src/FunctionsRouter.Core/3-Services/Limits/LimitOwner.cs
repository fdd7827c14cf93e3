using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Limits;

internal enum OwnerKind
{
    Model,
    Key,
    User,
}

/// <summary>Whose limits they are.</summary>
/// <param name="Id">The model's, or the key's.</param>
internal readonly record struct LimitOwner(OwnerKind Kind, string Id, string? User = null)
{
    public string Partition => Kind == OwnerKind.User ? $"user:{Id}:{User}" : $"{RouterJson.Name(Kind)}:{Id}";

    /// <summary>For messages.</summary>
    public string Whose => $"{RouterJson.Name(Kind)}'s";

    public static LimitOwner Of(Model model) => new(OwnerKind.Model, model.Id);

    public static LimitOwner Of(Caller caller, OwnerKind kind) => new(kind, caller.KeyId, kind == OwnerKind.User ? caller.User?.Id : null);
}

internal static class CallerLimits
{
    public static RateLimits? LimitsOf(this Caller caller, OwnerKind owner) => owner == OwnerKind.User ? caller.UserLimits : caller.Limits;
}
