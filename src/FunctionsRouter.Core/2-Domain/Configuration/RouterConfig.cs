using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>The configuration as users write it and as it is stored. <see cref="ActiveConfig"/> is its resolved form.</summary>
internal sealed record RouterConfig
{
    [Required]
    public IReadOnlyDictionary<string, ProviderConfig> Providers { get; init; } = new Dictionary<string, ProviderConfig>();

    [Required]
    public IReadOnlyList<ModelConfig> Models { get; init; } = [];

    /// <summary>By the name that a request sends as its model. A name may hold * for any text.</summary>
    public IReadOnlyDictionary<string, NamedRoute> Routes { get; init; } = new Dictionary<string, NamedRoute>();

    public ClassificationSettings Classification { get; init; } = new();

    public RoutingSettings Routing { get; init; } = new();

    public RetrySettings Retry { get; init; } = new();

    public TimeoutSettings Timeouts { get; init; } = new();

    public FailoverSettings Failover { get; init; } = new();

    public CircuitSettings Circuit { get; init; } = new();

    public HealthSettings Health { get; init; } = new();

    public RunSettings Runs { get; init; } = new();

    public ResponseSettings Responses { get; init; } = new();

    public CacheSettings Cache { get; init; } = new();

    public CorsSettings Cors { get; init; } = new();

    /// <summary>Issuers whose tokens are accepted in place of a key.</summary>
    public IReadOnlyList<IdentityConfig>? Identity { get; init; }

    public AccountingSettings Accounting { get; init; } = new();

    public TelemetrySettings Telemetry { get; init; } = new();

    public PrivacySettings Privacy { get; init; } = new();

    /// <summary>The addresses that are told of events, by name.</summary>
    public IReadOnlyDictionary<string, WebhookConfig> Webhooks { get; init; } = new Dictionary<string, WebhookConfig>();

    /// <summary>What agent runs may call, by name.</summary>
    public IReadOnlyDictionary<string, ToolConfig> Tools { get; init; } = new Dictionary<string, ToolConfig>();

    /// <summary>Directories and buckets that requests may read documents from, by name.</summary>
    public IReadOnlyDictionary<string, DocumentSourceConfig>? DocumentSources { get; init; }
}
