using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Builds a configuration from the vendors' usual variables, for a start without a file.</summary>
internal static class EnvironmentConfig
{
    public const string AzureEndpoint = "AZURE_OPENAI_ENDPOINT";
    public const string AzureDeployment = "AZURE_OPENAI_DEPLOYMENT";

    private const int FirstPriority = 12;

    private static readonly string[] Demanding = ["coding", "data_analysis", "math", "analysis", "technical_explanation"];

    // Each vendor gets an inexpensive model for everyday prompts and a stronger one for demanding types. Earlier vendors have priority.
    private static readonly Vendor[] Vendors =
    [
        new("openai", ProviderKind.OpenAI, "OPENAI_API_KEY", Everyday: "gpt-5.4-mini", Strong: "gpt-5.4")
        {
            UrlSetting = "OPENAI_BASE_URL",
            Embedding = "text-embedding-3-small",
        },
        new("anthropic", ProviderKind.Anthropic, "ANTHROPIC_API_KEY", Everyday: "claude-haiku-4-5", Strong: "claude-sonnet-5")
        {
            UrlSetting = "ANTHROPIC_BASE_URL",
        },
        new("gemini", ProviderKind.Gemini, "GEMINI_API_KEY", Everyday: "gemini-3.5-flash-lite", Strong: "gemini-3.7-flash")
        {
            UrlSetting = "GOOGLE_GEMINI_BASE_URL",
            Embedding = "gemini-embedding-001",
        },
        new("mistral", ProviderKind.OpenAI, "MISTRAL_API_KEY", Everyday: "mistral-small-2603", Strong: "mistral-large-2512")
        {
            Url = "https://api.mistral.ai/v1",
            Embedding = "mistral-embed",
        },
        new("deepseek", ProviderKind.OpenAI, "DEEPSEEK_API_KEY", Everyday: "deepseek-v4-flash", Strong: "deepseek-v4-pro")
        {
            Url = "https://api.deepseek.com",
        },
        new("groq", ProviderKind.OpenAI, "GROQ_API_KEY", Everyday: "openai/gpt-oss-20b", Strong: "openai/gpt-oss-120b")
        {
            Url = "https://api.groq.com/openai/v1",
        },
        new("cohere", ProviderKind.Cohere, "COHERE_API_KEY", Everyday: "command-r7b-12-2024", Strong: "command-a-03-2025")
        {
            UrlSetting = "CO_API_URL",
            Embedding = "embed-v4.0",
        },
        new("openrouter", ProviderKind.OpenAI, "OPENROUTER_API_KEY", Everyday: "anthropic/claude-haiku-4.5", Strong: null)
        {
            Url = "https://openrouter.ai/api/v1",
        },
    ];

    /// <summary>Has no models when no variable is set and simulation is off.</summary>
    public static RouterConfig Build(IConfiguration settings)
    {
        string? Read(string? name) => name is not null && settings[name]?.Trim() is { Length: > 0 } value ? value : null;
        var providers = new Dictionary<string, ProviderConfig>();
        var models = new List<ModelConfig>();
        var priority = FirstPriority + 1;
        void Add(string name, ProviderConfig provider, params IEnumerable<(string? Model, string[]? Specialties)> offered)
        {
            priority--;
            Offer(name, provider, offered, isPooled: false);
        }

        void Offer(string name, ProviderConfig provider, IEnumerable<(string? Model, string[]? Specialties)> offered, bool isPooled)
        {
            providers[name] = provider;
            foreach (var (model, specialties) in offered.Where(entry => entry.Model is not null))
            {
                var id = isPooled || models.Exists(other => other.Id == model || other.Pool == model) ? $"{name}/{model}" : model!;
                models.Add(
                    new()
                    {
                        Id = id,
                        Provider = name,
                        Model = model!,
                        Pool = isPooled ? model : null,
                        Priority = priority,
                        Specialties = specialties,
                    }
                );
            }
        }

        if (Split(Read(AzureEndpoint) ?? "").Distinct().ToList() is { Count: > 0 } endpoints)
        {
            priority--;
            foreach (var endpoint in endpoints)
            {
                var provider = new ProviderConfig
                {
                    Kind = ProviderKind.AzureOpenAI,
                    BaseUrl = endpoint,
                    ApiKeyEnv = Read("AZURE_OPENAI_API_KEY") is null ? null : "AZURE_OPENAI_API_KEY",
                };
                var deployments = Names(Read(AzureDeployment) ?? "gpt-4o-mini");
                Offer(AzureName(endpoint, endpoints), provider, deployments, isPooled: endpoints.Count > 1);
            }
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

        return new()
        {
            Providers = providers,
            Models = models,
            Routing = new() { Strategy = Strategy.Balanced },
        };
    }

    private static string[] Split(string list) => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<(string?, string[]?)> Names(string list) => Split(list).Select(name => ((string?)name, (string[]?)null));

    // Conversations stay with a member's id, so a name comes from the resource, and not from its place in the list.
    private static string AzureName(string endpoint, List<string> all)
    {
        static string? Resource(string url) =>
            Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.HostNameType == UriHostNameType.Dns ? uri.Host.Split('.')[0] : null;

        return all.Count == 1 ? "azure"
            : Resource(endpoint) is { } resource && all.Count(other => Resource(other) == resource) == 1 ? $"azure-{resource}"
            : $"azure-{Digest.Of(endpoint, 8)}";
    }

    // Ollama also accepts a bare host or port, and the address that it listens on.
    private static string OllamaUrl(string host)
    {
        host = (host.StartsWith(':') ? "127.0.0.1" + host : host).Replace("0.0.0.0", "127.0.0.1", StringComparison.Ordinal);
        return host.Contains("://", StringComparison.Ordinal) ? host
            : host.Contains(':') ? $"http://{host}"
            : $"http://{host}:11434";
    }

    private sealed record Vendor(string Name, ProviderKind Kind, string KeySetting, string Everyday, string? Strong)
    {
        public string? UrlSetting { get; init; }

        public string? Url { get; init; }

        public string? Embedding { get; init; }
    }
}
