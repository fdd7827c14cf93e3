using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Functions.Formats;

/// <summary>OpenAI's chat completions.</summary>
internal class ChatFormat(RequestContext context) : IStreamingFormat
{
    private readonly string _id = $"chatcmpl-{context.Id.AsSpan(RequestIds.Prefix.Length)}";
    private HashSet<int>? _openedChoices;

    /// <summary>Null until the body has been read.</summary>
    public ChatRequest? Request { get; private set; }

    protected RequestContext Context => context;

    public ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body) => new(Read(body).Then<ModelRequest>(chat => Request = chat));

    public virtual ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) =>
        RoutedBody.Of(context, answer, now, writer => writer.WriteCompletion(answer.Reply, _id, context.StartedAt, answer.Routed.Model));

    public void WritePiece(EventWriter events, Reply piece, string model)
    {
        BeginChunk(events, piece, model);
        events.End();
    }

    public void WriteEnd(EventWriter events, Answer answer, DateTimeOffset now)
    {
        var model = answer.Routed.Model;
        var closing = answer.Closing;
        if (closing is null)
        {
            var choices = answer.Reply.Choices;
            WritePiece(events, answer.Reply with { Choices = [.. choices.Select(choice => choice with { FinishReason = null })] }, model);
            closing = new()
            {
                Choices = [.. choices.Select(choice => new Choice { Index = choice.Index, FinishReason = choice.FinishReason })],
            };
        }

        BeginChunk(events, closing, model).WriteRouterField(context, answer, now);
        events.End();
        if (Request!.IncludeUsage && answer.Reply.Usage is { } usage)
        {
            usage.WriteTo(BeginChunk(events, Reply.Nothing, model));
            events.End();
        }

        events.WriteDone();
    }

    public void WriteError(EventWriter events, RouterError error)
    {
        events.Begin().Write("error", error.ToJson(context.Id, context.Attempts));
        events.End();
    }

    protected virtual Result<ChatRequest> Read(JsonElement body) => RequestReader.ReadChat(body);

    private Utf8JsonWriter BeginChunk(EventWriter events, Reply piece, string model)
    {
        var writer = events.Begin();
        writer.WriteChunk(piece, _id, context.StartedAt, model, _openedChoices ??= []);
        return writer;
    }
}
