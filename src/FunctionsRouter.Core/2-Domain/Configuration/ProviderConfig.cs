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

    /// <summary>For `vertex`: the Google Cloud project.</summary>
    public string? Project { get; init; }

    /// <summary>For `vertex`: a region, `global`, `us` or `eu`.</summary>
    public string? Location { get; init; }

    /// <summary>For `vertex`: the name of the setting that holds a service account's JSON.</summary>
    public string? CredentialsEnv { get; init; }

    /// <summary>Sent with every call. They are part of the configuration, and so not secret.</summary>
    public IReadOnlyDictionary<string, string>? Headers { get; init; }

    /// <summary>The names of the caller's headers to pass on.</summary>
    public IReadOnlyList<string>? ForwardHeaders { get; init; }

    /// <summary>For `bedrock`: the AWS region.</summary>
    public string? Region { get; init; }

    public bool? AllowCallerKey { get; init; }

    public ParameterRules? Rules { get; init; }
}
