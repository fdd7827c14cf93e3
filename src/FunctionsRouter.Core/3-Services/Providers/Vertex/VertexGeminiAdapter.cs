using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Google's models on Vertex AI. Chat is as in the Gemini API, and embeddings have two formats of their own.</summary>
internal sealed class VertexGeminiAdapter : GeminiAdapter
{
    /// <summary>The project's location itself.</summary>
    public override string ProbePath => "";

    protected override string Root => "/publishers/google";

    protected override (UpstreamCall, Adjustments) Embed(EmbeddingRequest embedding, Model model, string name)
    {
        var parameters = new TargetParameters(embedding, model);
        var (dimensions, task) = (parameters.Take("dimensions"), parameters.Take("task_type"));
        parameters.Take(Embeddings.EncodingField);
        parameters.DropTheRest();
        var embedsContent = name.Contains("gemini", StringComparison.Ordinal) && !name.EndsWith("-001", StringComparison.Ordinal);
        var call = embedsContent ? EmbedContent(embedding, name, dimensions, task) : Predict(embedding, name, dimensions, task);
        return (call, parameters.Changes);
    }

    // It gives one vector for a call, which is why these models have a `max_inputs` of 1.
    private UpstreamCall EmbedContent(EmbeddingRequest embedding, string name, JsonElement dimensions, JsonElement task)
    {
        var parts = embedding.Texts.Select(text => new JsonObject { ["text"] = text.Node() }).ToJsonArray();
        var config = new JsonObject
        {
            ["outputDimensionality"] = dimensions.Node(),
            ["taskType"] = task.Node(),
            ["autoTruncate"] = false,
        };
        var body = new JsonObject
        {
            ["content"] = new JsonObject { ["parts"] = parts },
            ["embedContentConfig"] = config.Trimmed(),
        };
        return new(
            $"{Root}/{name}:embedContent",
            body.ToBytes(),
            json =>
                Embeddings.ToReply(
                    embedding,
                    [json.Get("embedding").Get("values")],
                    json.Get("usageMetadata").Get("promptTokenCount").Count()
                )
        );
    }

    // Left to itself, Vertex AI cuts a text that is too long.
    private UpstreamCall Predict(EmbeddingRequest embedding, string name, JsonElement dimensions, JsonElement task)
    {
        var instances = embedding.Texts.Select(text => new JsonObject { ["content"] = text.Node(), ["task_type"] = task.Node() }.Trimmed());
        var body = new JsonObject
        {
            ["instances"] = instances.ToJsonArray(),
            ["parameters"] = new JsonObject { ["outputDimensionality"] = dimensions.Node(), ["autoTruncate"] = false }.Trimmed(),
        };
        return new($"{Root}/{name}:predict", body.ToBytes(), json => ReadPredictions(embedding, json));
    }

    private static Reply ReadPredictions(EmbeddingRequest request, JsonElement json)
    {
        var predicted = json.Get("predictions").Items().Select(prediction => prediction.Get("embeddings")).ToList();
        var tokens = predicted.Sum(entry => entry.Get("statistics").Get("token_count").Number() ?? 0);
        return Embeddings.ToReply(
            request,
            predicted.Select(entry => entry.Get("values")),
            tokens is > 0 and < int.MaxValue ? (int)tokens : null
        );
    }
}
