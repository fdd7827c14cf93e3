using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Where the clouds serve their models.</summary>
internal static class CloudAddresses
{
    public const string AzureV1Path = "/openai/v1";

    private const string ClaudePath = "/anthropic";

    private static readonly string[] AzureDomains = [".services.ai.azure.com", ".openai.azure.com", ".cognitiveservices.azure.com"];

    /// <summary>The address of a project's location, below which its publishers are.</summary>
    public static string Vertex(ProviderConfig config)
    {
        var root =
            config.BaseUrl?.Trim().TrimEnd('/')
            ?? config.Location switch
            {
                "global" => "https://aiplatform.googleapis.com",
                "us" or "eu" => $"https://aiplatform.{config.Location}.rep.googleapis.com",
                _ => $"https://{config.Location}-aiplatform.googleapis.com",
            };
        var version = EndsWith(root, "/v1") || EndsWith(root, "/v1beta1") ? "" : "/v1";
        return $"{root}{version}/projects/{config.Project}/locations/{config.Location}";
    }

    /// <summary>The address of Claude on Azure AI Foundry, or null if this provider is something else.</summary>
    public static string? Foundry(ProviderKind kind, string url)
    {
        // The portal shows the address of the call itself.
        var root =
            EndsWith(url, "/v1/messages") ? url[..^"/v1/messages".Length]
            : EndsWith(url, "/v1") ? url[..^"/v1".Length]
            : url;
        return kind switch
        {
            ProviderKind.AzureOpenAI when EndsInClaudePath(root) => root,
            ProviderKind.Anthropic when new Uri(url) is { Scheme: "https" } uri && AzureDomains.Any(domain => EndsWith(uri.Host, domain)) =>
                new Uri(root).AbsolutePath == "/" ? root + ClaudePath : root,
            _ => null,
        };
    }

    public static bool EndsInClaudePath(string url) => EndsWith(new Uri(url).AbsolutePath, ClaudePath);

    /// <summary>Azure's API without versions, where the deployment is named in the body.</summary>
    public static bool IsAzureV1(string url) => EndsWith(url, AzureV1Path);

    private static bool EndsWith(string text, string end) => text.EndsWith(end, StringComparison.OrdinalIgnoreCase);
}
