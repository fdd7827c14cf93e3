using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Claude on Vertex AI: Anthropic's requests and answers, with the model in the path and the version in the body.</summary>
internal sealed class VertexClaudeAdapter : AnthropicAdapter
{
    protected override string Address(JsonObject body, Model model, bool streams)
    {
        body.Remove("model");
        body["anthropic_version"] = "vertex-2023-10-16";
        var name = Uri.EscapeDataString(model.Config.Model).Replace("%40", "@", StringComparison.Ordinal);
        return $"/publishers/anthropic/models/{name}:{(streams ? "streamRawPredict" : "rawPredict")}";
    }
}
