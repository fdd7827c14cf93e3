using System.ClientModel;
using System.ClientModel.Primitives;
using System.Runtime.CompilerServices;
using Azure.AI.OpenAI;
using Azure.Core;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Calls Azure OpenAI through its SDK's protocol methods, which leave the JSON alone. Without a key it uses the app's identity.</summary>
internal sealed class AzureOpenAITransport(HttpClient http, Lazy<TokenCredential> credential)
{
    // The SDK's own default, 2024-10-21, is refused by reasoning models.
    public const string DefaultApiVersion = "2025-04-01-preview";

    // Lives as long as the configuration does, and with it the cached token.
    private readonly ConditionalWeakTable<Provider, AzureOpenAIClient> _clients = [];

    public async Task<UpstreamResponse> SendAsync(Model model, UpstreamCall call, string? key, CancellationToken cancellation)
    {
        var client = key == model.Provider.Key ? Shared(model.Provider) : Create(model.Provider, key);
        var deployment = model.Config.Model;
        var options = Options(call.Headers ?? model.Provider.Headers, cancellation);
        using var content = BinaryContent.Create(BinaryData.FromBytes(call.Body));
        var sending = call.Path switch
        {
            OpenAIAdapter.EmbeddingsPath => client.GetEmbeddingClient(deployment).GenerateEmbeddingsAsync(content, options),
            OpenAIAdapter.ImagesPath => client.GetImageClient(deployment).GenerateImagesAsync(content, options),
            _ => client.GetChatClient(deployment).CompleteChatAsync(content, options),
        };
        return Wrap((await sending).GetRawResponse());
    }

    public async Task<UpstreamResponse> ProbeAsync(Provider provider, CancellationToken cancellation)
    {
        var pipeline = Shared(provider).Pipeline;
        using var message = pipeline.CreateMessage();
        message.Request.Method = "GET";
        message.Request.Uri = new($"{provider.BaseUrl}/openai/models");
        message.Apply(Options(provider.Headers, cancellation));
        await pipeline.SendAsync(message);
        return Wrap(message.ExtractResponse()!);
    }

    private AzureOpenAIClient Shared(Provider provider) => _clients.GetValue(provider, _ => Create(provider, provider.Key));

    private AzureOpenAIClient Create(Provider provider, string? key)
    {
        var options = new AzureOpenAIClientOptions
        {
            Transport = new HttpClientPipelineTransport(http),
            RetryPolicy = new ClientRetryPolicy(maxRetries: 0),
            NetworkTimeout = Timeout.InfiniteTimeSpan,
        };
        options.AddPolicy(new ApiVersionPolicy(provider.Config.ApiVersion ?? DefaultApiVersion), PipelinePosition.PerCall);
        return key is null
            ? new(new(provider.BaseUrl), credential.Value, options)
            : new(new(provider.BaseUrl), new ApiKeyCredential(key), options);
    }

    private static RequestOptions Options(IReadOnlyDictionary<string, string> headers, CancellationToken cancellation)
    {
        var options = new RequestOptions
        {
            ErrorOptions = ClientErrorBehaviors.NoThrow,
            BufferResponse = false,
            CancellationToken = cancellation,
        };
        foreach (var (name, value) in headers)
        {
            options.SetHeader(name, value);
        }

        return options;
    }

    private static UpstreamResponse Wrap(PipelineResponse response) =>
        new(
            response.Status,
            name => response.Headers.TryGetValue(name, out var value) ? value : null,
            response.ContentStream ?? Stream.Null,
            response
        );

    /// <summary>The SDK offers only the versions that existed at its release.</summary>
    private sealed class ApiVersionPolicy(string version) : PipelinePolicy
    {
        public override void Process(PipelineMessage message, IReadOnlyList<PipelinePolicy> pipeline, int currentIndex) =>
            ProcessNext(Stamp(message), pipeline, currentIndex);

        public override ValueTask ProcessAsync(PipelineMessage message, IReadOnlyList<PipelinePolicy> pipeline, int currentIndex) =>
            ProcessNextAsync(Stamp(message), pipeline, currentIndex);

        private PipelineMessage Stamp(PipelineMessage message)
        {
            message.Request.Uri = new UriBuilder(message.Request.Uri!) { Query = $"api-version={Uri.EscapeDataString(version)}" }.Uri;
            return message;
        }
    }
}
