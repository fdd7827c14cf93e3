using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Functions.Formats;

/// <summary>OpenAI's embeddings.</summary>
internal sealed class EmbeddingsFormat(RequestContext context) : IApiFormat
{
    public ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body) =>
        new(EmbeddingRequest.Read(body).Then<ModelRequest>(request => request));

    public ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) =>
        RoutedBody.Of(context, answer, now, writer => Write(writer, answer));

    private static void Write(Utf8JsonWriter writer, Answer answer)
    {
        var used = answer.Reply.Usage!;
        var usage = new
        {
            prompt_tokens = used.Input,
            total_tokens = used.Total,
            estimated = used.Estimated ? true : (bool?)null,
        };
        writer.WriteString("object", "list");
        writer.WriteString("model", answer.Routed.Model);
        writer.Write("data", answer.Reply.Source.Get("data"));
        writer.Write("usage", usage);
        writer.WriteOthers(answer.Reply.Source, "object", "model", "data", "usage", "router");
    }
}
