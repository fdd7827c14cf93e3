using System.Collections.Frozen;
using FunctionsRouter.Core.Catalog;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>A provider with its defaults filled in. A class and not a record, so that printing it never shows the key.</summary>
internal sealed class Provider
{
    public Provider(string name, ProviderConfig config, IConfiguration settings)
    {
        Name = name;
        Config = config;
        var (defaultUrl, defaultKeySetting) = Defaults(config);
        var url = (config.BaseUrl ?? defaultUrl).Trim().TrimEnd('/');
        var foundry = CloudAddresses.Foundry(config.Kind, url);
        Kind = foundry is null ? config.Kind : ProviderKind.Anthropic;
        IsOnAzure = foundry is not null || Kind == ProviderKind.AzureOpenAI;
        BaseUrl = Kind switch
        {
            ProviderKind.Ollama when url.EndsWith("/v1", StringComparison.Ordinal) => url[..^3],
            ProviderKind.Vertex => CloudAddresses.Vertex(config),
            _ => foundry ?? url,
        };
        Headers = config.Headers?.ToFrozenDictionary(StringComparer.OrdinalIgnoreCase) ?? FrozenDictionary<string, string>.Empty;
        ForwardHeaders = (config.ForwardHeaders ?? []).Select(header => header.ToLowerInvariant()).ToFrozenSet();

        // A vendor's usual key is only ever assumed for that vendor's own address.
        KeySetting = config.ApiKeyEnv ?? (BaseUrl == defaultUrl ? defaultKeySetting : null);
        Key = SecretSettings.Read(settings, KeySetting);
        KeyProblem = KeySetting is not null && Key is null ? SecretSettings.WhyMissing(settings, KeySetting) : null;
        if (config.CredentialsEnv is { } credentials)
        {
            (Account, KeyProblem) = ServiceAccount.Read(settings, credentials);
        }

        if (Kind == ProviderKind.Bedrock && config.ApiKeyEnv is null && Key is null)
        {
            // Circuits and reasoning state belong to a key, and the fingerprint stands in for one. It is never sent.
            (Aws, KeyProblem) = AwsCredentials.Read(settings);
            (Key, KeySetting) = (Aws?.Fingerprint, null);
        }

        Vendor = VendorRules.FindVendor(Kind, new Uri(BaseUrl).Host);
    }

    public string Name { get; }

    public ProviderConfig Config { get; }

    /// <summary>As configured, except that Claude on Azure is always `anthropic`.</summary>
    public ProviderKind Kind { get; }

    /// <summary>Without a key, it is called with the app's identity.</summary>
    public bool IsOnAzure { get; }

    public string BaseUrl { get; }

    public string? KeySetting { get; }

    public string? Key { get; }

    /// <summary>Set if its calls are signed.</summary>
    public AwsCredentials? Aws { get; }

    public ServiceAccount? Account { get; }

    public FrozenDictionary<string, string> Headers { get; }

    /// <summary>In lower case.</summary>
    public FrozenSet<string> ForwardHeaders { get; }

    /// <summary>Why it has no key, if it needs one.</summary>
    public string? KeyProblem { get; }

    public bool LacksKey => KeyProblem is not null;

    public bool IsLocal => Config.Local ?? Kind is ProviderKind.Ollama or ProviderKind.Simulated;

    public CatalogVendor Vendor { get; }

    private static (string Url, string? KeySetting) Defaults(ProviderConfig config) =>
        config.Kind switch
        {
            ProviderKind.OpenAI => ("https://api.openai.com/v1", "OPENAI_API_KEY"),
            ProviderKind.Anthropic => ("https://api.anthropic.com", "ANTHROPIC_API_KEY"),
            ProviderKind.Gemini => ("https://generativelanguage.googleapis.com", "GEMINI_API_KEY"),
            ProviderKind.Cohere => ("https://api.cohere.com", "COHERE_API_KEY"),
            ProviderKind.Bedrock => ($"https://bedrock-runtime.{config.Region}.amazonaws.com", SettingNames.BedrockKey),
            ProviderKind.Ollama => ("http://127.0.0.1:11434", null),
            _ => ("http://simulated.invalid", null),
        };
}
