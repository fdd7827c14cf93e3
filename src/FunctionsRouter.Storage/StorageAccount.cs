using Azure.Core;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Storage;

/// <summary>The account in AzureWebJobsStorage: a connection string, or the identity-based form.</summary>
internal sealed class StorageAccount(IConfiguration settings, Lazy<TokenCredential> credential)
{
    public string? ConnectionString => settings[SettingNames.Storage] is { Length: > 0 } text ? text : null;

    public TokenCredential Credential => credential.Value;

    public static bool IsConfigured(IConfiguration settings) =>
        !string.IsNullOrEmpty(settings[SettingNames.Storage]) || settings.GetSection(SettingNames.Storage).GetChildren().Any();

    /// <param name="service">blob, queue or table.</param>
    public Uri UriOf(string service) =>
        new(
            settings[$"{SettingNames.Storage}:{service}ServiceUri"]
                ?? (settings[$"{SettingNames.Storage}:accountName"] is { } name ? $"https://{name}.{service}.core.windows.net" : null)
                ?? throw new InvalidOperationException(
                    $"Set {SettingNames.Storage}, or {SettingNames.Storage}__{service}ServiceUri for an identity."
                )
        );

    public TableServiceClient Tables() =>
        ConnectionString is { } text
            ? new(text, Tuned(new TableClientOptions()))
            : new(UriOf("table"), Credential, Tuned(new TableClientOptions()));

    public BlobServiceClient Blobs() =>
        ConnectionString is { } text
            ? new(text, Tuned(new BlobClientOptions()))
            : new(UriOf("blob"), Credential, Tuned(new BlobClientOptions()));

    // The SDK's own retries would last for minutes. Background work repeats anyway, and requests must not wait.
    private static T Tuned<T>(T options)
        where T : ClientOptions
    {
        options.Retry.MaxRetries = 2;
        options.Retry.Delay = TimeSpan.FromMilliseconds(50);
        options.Diagnostics.IsLoggingEnabled = false;
        options.Diagnostics.IsDistributedTracingEnabled = false;
        return options;
    }
}
