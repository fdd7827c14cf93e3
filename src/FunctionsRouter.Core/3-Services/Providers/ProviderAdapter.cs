using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <param name="Path">Below the provider's base URL.</param>
/// <param name="Read">Translates the body or, in order, each event of a stream. It may keep state between events.</param>
internal sealed record UpstreamCall(string Path, ReadOnlyMemory<byte> Body, Func<JsonElement, Reply> Read)
{
    /// <summary>What the translation changed or left out. Each sentence names the field.</summary>
    public IReadOnlyList<string> Adjustments { get; init; } = [];

    /// <summary>The provider's fixed headers, and those of the caller's that go with the call.</summary>
    public IReadOnlyDictionary<string, string>? Headers { get; init; }
}

/// <summary>Translates between OpenAI's format and one provider's. Adapters do no I/O.</summary>
internal abstract class ProviderAdapter
{
    private static readonly ProviderAdapter OpenAI = new OpenAIAdapter("");
    private static readonly ProviderAdapter Ollama = new OpenAIAdapter("/v1");
    private static readonly ProviderAdapter Responses = new ResponsesAdapter();
    private static readonly ProviderAdapter Anthropic = new AnthropicAdapter();
    private static readonly ProviderAdapter Gemini = new GeminiAdapter();
    private static readonly ProviderAdapter VertexGemini = new VertexGeminiAdapter();
    private static readonly ProviderAdapter VertexClaude = new VertexClaudeAdapter();
    private static readonly ProviderAdapter Cohere = new CohereAdapter();
    private static readonly ProviderAdapter Bedrock = new BedrockAdapter();

    /// <summary>A GET that costs no tokens.</summary>
    public virtual string ProbePath => "/v1/models";

    /// <summary>Whether a <see cref="NativeRequest"/> goes to it as it came.</summary>
    public virtual bool SpeaksMessages => false;

    public static ProviderAdapter For(Model model) =>
        model is { Provider.Kind: ProviderKind.Vertex, Format: ProviderKind.Anthropic } ? VertexClaude : For(model.Provider.Kind);

    public static ProviderAdapter For(ProviderKind kind) =>
        kind switch
        {
            ProviderKind.Anthropic => Anthropic,
            ProviderKind.Gemini => Gemini,
            ProviderKind.Vertex => VertexGemini,
            ProviderKind.Cohere => Cohere,
            ProviderKind.Bedrock => Bedrock,
            ProviderKind.Ollama => Ollama,
            _ => OpenAI,
        };

    public static ProviderAdapter For(Model model, ModelRequest request) => model.UsesResponses(request) ? Responses : For(model);

    public virtual bool Serves(ModelRequest request) => request is ChatRequest;

    /// <summary>For the provider's configured key.</summary>
    public UpstreamCall Translate(ModelRequest request, Model model) => Translate(request, new StateOwner(model, model.Provider.Key));

    public UpstreamCall Translate(ModelRequest request, StateOwner owner)
    {
        var (call, changes) = Write(request, owner);
        var headers = CallHeaders.For(call, request, owner.Model.Provider, TakesHeader, changes);
        return call with { Read = new MessageOrigin(owner, call.Read).Read, Adjustments = changes.Sentences, Headers = headers };
    }

    public virtual void Authorize(HttpRequestMessage message, string? key)
    {
        if (key is not null)
        {
            message.Headers.TryAddWithoutValidation("Authorization", $"Bearer {key}");
        }
    }

    protected virtual bool TakesHeader(string name) => false;

    protected abstract (UpstreamCall Call, Adjustments Changes) Write(ModelRequest request, StateOwner owner);
}
