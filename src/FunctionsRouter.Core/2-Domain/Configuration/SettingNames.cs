namespace FunctionsRouter.Core.Configuration;

/// <summary>The router's own app settings. Those of providers are in <see cref="EnvironmentConfig"/>.</summary>
internal static class SettingNames
{
    public const string Storage = "AzureWebJobsStorage";
    public const string ConfigFile = "ROUTER_CONFIG";
    public const string AdminKey = "ROUTER_ADMIN_KEY";
    public const string Simulate = "ROUTER_SIMULATE";
    public const string ClassifierFile = "ROUTER_CLASSIFIER";
    public const string DifficultyFile = "ROUTER_DIFFICULTY";
    public const string IdentityClientId = "AZURE_CLIENT_ID";
    public const string BedrockKey = "AWS_BEARER_TOKEN_BEDROCK";

    /// <summary>Set by the Functions host.</summary>
    public const string AppFolder = "FUNCTIONS_APPLICATION_DIRECTORY";

    public const string ProviderKeySuffix = "_API_KEY";
    public const string CredentialsSuffix = "_CREDENTIALS";
}
