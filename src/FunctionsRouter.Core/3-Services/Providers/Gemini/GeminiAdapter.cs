using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes requests for Gemini's generateContent and batchEmbedContents.</summary>
internal class GeminiAdapter : ProviderAdapter
{
    public override string ProbePath => "/v1beta/models";

    public override bool Serves(ModelRequest request) => request is ChatRequest or EmbeddingRequest { Texts.Count: > 0 };

    public override void Authorize(HttpRequestMessage message, string? key)
    {
        if (key is not null)
        {
            message.Headers.TryAddWithoutValidation("x-goog-api-key", key);
        }
    }

    /// <summary>What stands before `models/` in a path.</summary>
    protected virtual string Root => "/v1beta";

    protected override (UpstreamCall, Adjustments) Write(ModelRequest request, StateOwner owner)
    {
        var model = owner.Model;
        var name = $"models/{Uri.EscapeDataString(model.Config.Model.Replace("models/", "", StringComparison.Ordinal))}";
        if (request is not ChatRequest chat)
        {
            return Embed((EmbeddingRequest)request, model, name);
        }

        var method = chat.Stream ? "streamGenerateContent?alt=sse" : "generateContent";
        var target = new TargetRequest(chat, owner, GeminiRequest.Format);
        return (new($"{Root}/{name}:{method}", GeminiRequest.Build(target).ToBytes(target.Bytes), new GeminiReader().Read), target.Changes);
    }

    protected virtual (UpstreamCall, Adjustments) Embed(EmbeddingRequest embedding, Model model, string name)
    {
        var parameters = new TargetParameters(embedding, model);
        var (dimensions, task) = (parameters.Take("dimensions"), parameters.Take("task_type"));
        parameters.Take(Embeddings.EncodingField);
        parameters.DropTheRest();
        var requests = embedding.Texts.Select(text =>
            new JsonObject
            {
                ["model"] = name,
                ["content"] = new JsonObject { ["parts"] = new JsonArray(new JsonObject { ["text"] = text.Node() }) },
                ["outputDimensionality"] = dimensions.Node(),
                ["taskType"] = task.Node(),
            }.Trimmed()
        );
        var body = new JsonObject { ["requests"] = requests.ToJsonArray() };
        return (
            new($"{Root}/{name}:batchEmbedContents", body.ToBytes(), json => GeminiReader.ReadEmbeddings(embedding, json)),
            parameters.Changes
        );
    }
}
