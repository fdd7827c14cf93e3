using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Access;

/// <summary>Fetches an issuer's keys, and stores a copy for instances that start during its outage. No address ever comes from a token.</summary>
internal sealed partial class IssuerClient(IStateStore store, StorageHealth storage, TimeProvider time, ILogger<IssuerClient> logger)
    : IDisposable
{
    private const int MaxBytes = 256 * 1024;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan CopyLife = TimeSpan.FromDays(30);

    private readonly Lazy<HttpClient> _http = new(() =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            }
        )
        {
            MaxResponseContentBufferSize = MaxBytes,
        }
    );

    /// <summary>Null if that failed, and the log says why.</summary>
    /// <param name="known">Saves asking where the keys are.</param>
    public async Task<IssuerKeySet?> FetchAsync(IdentityConfig entry, IssuerDocuments? known)
    {
        using var limit = new CancellationTokenSource(Timeout, time);
        try
        {
            var described = known ?? await DiscoverAsync(entry, limit.Token);
            var keys =
                IssuerKeySet.Read(described with { KeySet = await GetAsync(described.KeysUrl, limit.Token) })
                ?? throw new InvalidDataException("Its key set holds no signing key.");
            _ = StoreAsync(entry, keys.Documents);
            return keys;
        }
        catch (Exception e) when (e is HttpRequestException or OperationCanceledException or InvalidDataException)
        {
            LogFailure(entry.Issuer, e is OperationCanceledException ? "It did not answer in time." : e.Message);
            return null;
        }
    }

    public async Task<IssuerKeySet?> StoredAsync(IdentityConfig entry)
    {
        try
        {
            return !storage.IsDown && await store.ReadAsync<IssuerDocuments>(RowOf(entry)) is { } row ? IssuerKeySet.Read(row.Value) : null;
        }
        catch (StorageUnavailableException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        if (_http.IsValueCreated)
        {
            _http.Value.Dispose();
        }
    }

    private static StateKey RowOf(IdentityConfig entry) =>
        new(StateTable.Settings, "issuer", Digest.Of($"{entry.IssuerName()} {entry.DiscoveryAddress()}"));

    private async Task<IssuerDocuments> DiscoverAsync(IdentityConfig entry, CancellationToken cancellation)
    {
        var description = await GetAsync(entry.DiscoveryAddress(), cancellation);
        var issuer = description.Get("issuer").Text() ?? "";
        if (issuer.TrimEnd('/') != entry.IssuerName())
        {
            throw new InvalidDataException($"It calls itself '{Spelling.Shorten(issuer, 200)}'. Configure that as the issuer.");
        }

        // A remote issuer does not get to send the router to its own machine.
        return
            IdentityConfig.IsSafe(description.Get("jwks_uri").Text(), out var keys)
            && (!keys.IsLoopback || new Uri(entry.DiscoveryAddress()).IsLoopback)
            ? new(issuer, keys.AbsoluteUri, default)
            : throw new InvalidDataException("Its 'jwks_uri' is not a remote https:// address.");
    }

    private async Task<JsonElement> GetAsync(string url, CancellationToken cancellation) =>
        JsonText.Parse(await _http.Value.GetByteArrayAsync(url, cancellation)).TryGet(out var json, out _) && json.IsObject()
            ? json
            : throw new InvalidDataException("It did not answer with a JSON object.");

    private async Task StoreAsync(IdentityConfig entry, IssuerDocuments documents)
    {
        try
        {
            await store.WriteAsync(RowOf(entry), documents, time.GetUtcNow() + CopyLife);
        }
        catch (StorageUnavailableException)
        {
            // The next fetch stores it.
        }
    }

    [LoggerMessage(25, LogLevel.Warning, "The keys of the issuer {Issuer} could not be fetched. {Problem}")]
    private partial void LogFailure(string issuer, string problem);
}
