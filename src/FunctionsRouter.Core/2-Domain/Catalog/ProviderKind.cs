using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Catalog;

internal enum ProviderKind
{
    [JsonStringEnumMemberName("openai")]
    OpenAI,

    [JsonStringEnumMemberName("azure_openai")]
    AzureOpenAI,
    Anthropic,
    Gemini,
    Cohere,
    Bedrock,
    Ollama,
    Simulated,
    Vertex,
}
