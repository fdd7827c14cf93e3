using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Builds a configuration from the vendors' usual variables, for a start without a file.</summary>
internal static class EnvironmentConfig
{
    public const string AzureEndpoint = "AZURE_OPENAI_ENDPOINT";
    public const string AzureDeployment = "AZURE_OPENAI_DEPLOYMENT";

    private static readonly string[] Demanding = ["coding", "data_analysis", "math", "analysis", "technical_explanation"];

    // Each vendor gets an inexpensive model for everyday prompts and a stronger one for demanding types. Earlier vendors are preferred.
    private static readonly Vendor[] Vendors =
    [
        new("openai", ProviderKind.OpenAI, "OPENAI_API_KEY", "OPENAI_BASE_URL", null, "gpt-5.4-mini", "gpt-5.4", "text-embedding-3-small"),
        new(
            "anthropic",
            ProviderKind.Anthropic,
            "ANTHROPIC_API_KEY",
            "ANTHROPIC_BASE_URL",
            null,
            "claude-haiku-4-5",
            "claude-sonnet-5",
            null
        ),
        new(
            "gemini",
            ProviderKind.Gemini,
            "GEMINI_API_KEY",
            "GOOGLE_GEMINI_BASE_URL",
            null,
            "gemini-3.5-flash-lite",
            "gemini-3.7-flash",
            "gemini-embedding-001"
        ),
        new(
            "mistral",
            ProviderKind.OpenAI,
            "MISTRAL_API_KEY",
            null,
            "https://api.mistral.ai/v1",
            "mistral-small-2603",
            "mistral-large-2512",
            "mistral-embed"
        ),
        new(
            "deepseek",
            ProviderKind.OpenAI,
            "DEEPSEEK_API_KEY",
            null,
            "https://api.deepseek.com",
            "deepseek-v4-flash",
            "deepseek-v4-pro",
            null
        ),
        new(
            "groq",
            ProviderKind.OpenAI,
            "GROQ_API_KEY",
            null,
            "https://api.groq.com/openai/v1",
            "llama-3.3-70b-versatile",
            "openai/gpt-oss-120b",
            null
        ),
        new("cohere", ProviderKind.Cohere, "COHERE_API_KEY", "CO_API_URL", null, "command-r7b-12-2024", "command-a-03-2025", "embed-v4.0"),
        new(
            "openrouter",
            ProviderKind.OpenAI,
            "OPENROUTER_API_KEY",
            null,
            "https://openrouter.ai/api/v1",
            "anthropic/claude-haiku-4.5",
            null,
            null
        ),
    ];

    /// <summary>Has no models when no variable is set and simulation is off.</summary>
    public static RouterConfig Build(IConfiguration settings)
    {
        string? Read(string? name) => name is not null && settings[name]?.Trim() is { Length: > 0 } value ? value : null;
        var (providers, models) = (new Dictionary<string, ProviderConfig>(), new List<ModelConfig>());
        void Add(string name, ProviderConfig provider, params IEnumerable<(string? Model, string[]? Specialties)> offered)
        {
            var priority = 12 - providers.Count;
            providers[name] = provider;
            foreach (var (model, specialties) in offered.Where(entry => entry.Model is not null))
            {
                var id = models.Exists(other => other.Id == model) ? $"{name}/{model}" : model!;
                models.Add(
                    new()
                    {
                        Id = id,
                        Provider = name,
                        Model = model!,
                        Priority = priority,
                        Specialties = specialties,
                    }
                );
            }
        }

        if (Read(AzureEndpoint) is { } endpoint)
        {
            var provider = new ProviderConfig
            {
                Kind = ProviderKind.AzureOpenAI,
                BaseUrl = endpoint,
                ApiKeyEnv = Read("AZURE_OPENAI_API_KEY") is null ? null : "AZURE_OPENAI_API_KEY",
            };
            Add("azure", provider, Names(Read(AzureDeployment) ?? "gpt-4o-mini"));
        }

        foreach (var vendor in Vendors.Where(vendor => Read(vendor.KeySetting) is not null))
        {
            var provider = new ProviderConfig
            {
                Kind = vendor.Kind,
                BaseUrl = Read(vendor.UrlSetting) ?? vendor.Url,
                ApiKeyEnv = vendor.KeySetting,
            };
            Add(vendor.Name, provider, (vendor.Everyday, null), (vendor.Strong, Demanding), (vendor.Embedding, null));
        }

        if (Read("OLLAMA_HOST") is { } host)
        {
            Add("ollama", new() { Kind = ProviderKind.Ollama, BaseUrl = OllamaUrl(host) }, Names(Read("OLLAMA_MODEL") ?? "llama3.2"));
        }

        if (providers.Count == 0 && bool.TryParse(Read(SettingNames.Simulate), out var simulate) && simulate)
        {
            Add(
                "simulated",
                new() { Kind = ProviderKind.Simulated },
                ("simulated-general", null),
                ("simulated-expert", Demanding),
                ("simulated-writer", ["creative_writing", "translation"])
            );
        }

        return new() { Providers = providers, Models = models };
    }

    private static IEnumerable<(string?, string[]?)> Names(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(name => ((string?)name, (string[]?)null));

    // Ollama also accepts a bare host or port, and the address that it listens on.
    private static string OllamaUrl(string host)
    {
        host = (host.StartsWith(':') ? "127.0.0.1" + host : host).Replace("0.0.0.0", "127.0.0.1", StringComparison.Ordinal);
        return host.Contains("://", StringComparison.Ordinal) ? host
            : host.Contains(':') ? $"http://{host}"
            : $"http://{host}:11434";
    }

    private sealed record Vendor(
        string Name,
        ProviderKind Kind,
        string KeySetting,
        string? UrlSetting,
        string? Url,
        string Everyday,
        string? Strong,
        string? Embedding
    );
}
