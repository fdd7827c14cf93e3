using System.Text.Json.Serialization;

namespace FunctionsRouter.Cli.Simulation.Strict;

internal enum Vendor
{
    [JsonStringEnumMemberName("openai")]
    OpenAI,
    Anthropic,
    Gemini,
    Cohere,
    Bedrock,
    Mistral,
    Groq,

    [JsonStringEnumMemberName("deepseek")]
    DeepSeek,
}
