using System.Net;
using System.Net.Http.Headers;
using Azure.Core;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Sends each call exactly once. Timeouts and retries belong to the failover policy.</summary>
internal sealed class ProviderTransport : IDisposable
{
    private readonly HttpClient _http;
    private readonly TimeProvider _time;
    private readonly AzureOpenAITransport _azure;
    private readonly AccessTokens _tokens;

    public ProviderTransport(HttpMessageHandler handler, Lazy<TokenCredential> credential, TimeProvider time)
    {
        _http = new(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _time = time;
        _azure = new(_http, credential);
        _tokens = new(new(_http, time), credential, time);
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
            ProviderKind.AzureOpenAI when !CloudAddresses.IsAzureV1(model.Provider.BaseUrl) => call.Path == ResponsesAdapter.Path
                ? SendAsync(model.Provider, CloudAddresses.AzureV1Path + call.Path, call, key, cancellation)
                : _azure.SendAsync(model, call, key, cancellation),
            ProviderKind.Simulated => Task.FromResult(SimulatedProvider.Answer(model, call)),
            _ => SendAsync(model.Provider, call.Path, call, key, cancellation),
        };

    public Task<UpstreamResponse> ProbeAsync(Provider provider, CancellationToken cancellation) =>
        provider.Kind switch
        {
            ProviderKind.AzureOpenAI when !CloudAddresses.IsAzureV1(provider.BaseUrl) => _azure.ProbeAsync(provider, cancellation),
            ProviderKind.Simulated => Task.FromResult(new UpstreamResponse(200, _ => null, Stream.Null, Stream.Null)),
            _ => SendAsync(provider, ProviderAdapter.For(provider.Kind).ProbePath, null, provider.Key, cancellation),
        };

    public void Dispose()
    {
        _tokens.Dispose();
        _http.Dispose();
    }

    private static void Authorize(HttpRequestMessage message, Provider provider, string? key, string? token)
    {
        if (token is not null)
        {
            message.Headers.TryAddWithoutValidation("Authorization", $"Bearer {token}");
        }

        if (provider.Kind == ProviderKind.AzureOpenAI && key is not null)
        {
            message.Headers.TryAddWithoutValidation("api-key", key);
        }
        else
        {
            ProviderAdapter.For(provider.Kind).Authorize(message, key);
        }
    }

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
        var source = _tokens.For(provider, key);
        var access = source is null ? null : await source.GetAsync(cancellation);
        if (access?.Failure is { } failure)
        {
            return new(0, _ => null, Stream.Null, Stream.Null) { Unsent = failure };
        }

        var query = provider is { Kind: ProviderKind.AzureOpenAI, Config.ApiVersion: "preview" } ? "?api-version=preview" : "";
        using var message = new HttpRequestMessage(call is null ? HttpMethod.Get : HttpMethod.Post, provider.BaseUrl + path + query)
        {
            Content = call is null ? null : JsonContent(call.Body),
        };
        foreach (var (name, value) in call?.Headers ?? provider.Headers)
        {
            message.Headers.TryAddWithoutValidation(name, value);
        }
        Authorize(message, provider, key, access?.Token);
        BedrockTransport.Sign(message, provider, call, key, _time.GetUtcNow());
        var response = await _http.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (response.StatusCode == HttpStatusCode.Unauthorized)
        {
            source?.Renew();
        }

        var received = new UpstreamResponse(
            (int)response.StatusCode,
            name => response.Headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null,
            await response.Content.ReadAsStreamAsync(cancellation),
            response
        )
        {
            Token = access?.Token,
        };
        return provider.Kind == ProviderKind.Bedrock
            ? await BedrockTransport.ReceiveAsync(received, provider, call, cancellation)
            : received;
    }
}
