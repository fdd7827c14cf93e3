using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>A key's own action. Of this and the configuration's, the stricter holds.</summary>
internal sealed record KeyPrivacy
{
    public PrivacyAction Action { get; init; }
}
