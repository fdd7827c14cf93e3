using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

internal sealed record ProviderConfig
{
    [Required]
    public ProviderKind Kind { get; init; }

    public string? BaseUrl { get; init; }

    /// <summary>The name of the setting that holds the key. The key itself is never part of a configuration.</summary>
    public string? ApiKeyEnv { get; init; }

    public bool? Local { get; init; }

    public string? ApiVersion { get; init; }

    public bool? AllowCallerKey { get; init; }

    public ParameterRules? Rules { get; init; }
}
