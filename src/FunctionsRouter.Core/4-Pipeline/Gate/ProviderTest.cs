using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Gate;

/// <summary>A provider to try, as it would stand in the configuration.</summary>
internal sealed record ProviderTest
{
    [Required]
    public ProviderConfig Provider { get; init; } = new();

    /// <summary>The provider's name for a model, which is asked for a few tokens. Without it the provider is only probed.</summary>
    public string? Model { get; init; }

    public string? CatalogModel { get; init; }

    public ModelKind? Kind { get; init; }

    public ModelApi? Api { get; init; }
}
