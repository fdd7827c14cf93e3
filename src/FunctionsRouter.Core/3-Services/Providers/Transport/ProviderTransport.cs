using System.Collections.Frozen;
using System.Net.Http.Headers;
using Azure.Core;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Sends each call exactly once. Timeouts and retries belong to the failover policy.</summary>
internal sealed class ProviderTransport : IDisposable
{
    private readonly HttpClient _http;
    private readonly AzureOpenAITransport _azure;

    public ProviderTransport(HttpMessageHandler handler, Lazy<TokenCredential> credential)
    {
        _http = new(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _azure = new(_http, credential);
    }

    public static HttpMessageHandler CreateHandler() =>
        new SocketsHttpHandler
        {
            // A redirect would carry the key to another host.
            AllowAutoRedirect = false,
            UseCookies = false,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),

            // Draining an abandoned stream would keep the provider generating, and charging.
            ResponseDrainTimeout = TimeSpan.FromMilliseconds(50),
        };

    public Task<UpstreamResponse> SendAsync(Model model, UpstreamCall call, string? key, CancellationToken cancellation) =>
        model.Provider.Kind switch
        {
            ProviderKind.AzureOpenAI => _azure.SendAsync(model, call, key, cancellation),
            ProviderKind.Simulated => Task.FromResult(SimulatedProvider.Answer(model, call)),
            _ => SendAsync(model.Provider, call.Path, call, key, cancellation),
        };

    public Task<UpstreamResponse> ProbeAsync(Provider provider, CancellationToken cancellation) =>
        provider.Kind switch
        {
            ProviderKind.AzureOpenAI => _azure.ProbeAsync(provider, cancellation),
            ProviderKind.Simulated => Task.FromResult(new UpstreamResponse(200, _ => null, Stream.Null, Stream.Null)),
            _ => SendAsync(provider, ProviderAdapter.For(provider.Kind).ProbePath, null, provider.Key, cancellation),
        };

    public void Dispose() => _http.Dispose();

    private static ReadOnlyMemoryContent JsonContent(ReadOnlyMemory<byte> body) =>
        new(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } };

    private async Task<UpstreamResponse> SendAsync(
        Provider provider,
        string path,
        UpstreamCall? call,
        string? key,
        CancellationToken cancellation
    )
    {
        using var message = new HttpRequestMessage(call is null ? HttpMethod.Get : HttpMethod.Post, provider.BaseUrl + path)
        {
            Content = call is null ? null : JsonContent(call.Body),
        };
        foreach (var (name, value) in call?.Headers ?? FrozenDictionary<string, string>.Empty)
        {
            message.Headers.TryAddWithoutValidation(name, value);
        }
        ProviderAdapter.For(provider.Kind).Authorize(message, key);
        var response = await _http.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, cancellation);
        return new(
            (int)response.StatusCode,
            name => response.Headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null,
            await response.Content.ReadAsStreamAsync(cancellation),
            response
        );
    }
}
