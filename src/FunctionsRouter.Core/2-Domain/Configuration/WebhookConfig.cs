using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

/// <summary>An address that is told of events.</summary>
internal sealed record WebhookConfig
{
    [Required]
    public string Url { get; init; } = "";

    /// <summary>The name of the setting that holds the secret with which events are signed.</summary>
    [Required]
    public string SecretEnv { get; init; } = "";

    /// <summary>Null for all of them.</summary>
    public IReadOnlyList<string>? Events { get; init; }

    public bool Wants(string type) => Events?.Contains(type) != false;
}
