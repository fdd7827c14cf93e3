using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Functions.Formats;

/// <summary>OpenAI's image generation.</summary>
internal sealed class ImagesFormat(RequestContext context) : IApiFormat
{
    public ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body) =>
        new(ImageRequest.Read(body).Then<ModelRequest>(request => request));

    public ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) =>
        RoutedBody.Of(
            context,
            answer,
            now,
            writer =>
            {
                writer.WriteNumber("created", context.StartedAt.ToUnixTimeSeconds());
                writer.WriteOthers(answer.Reply.Source, "created", "router");
            }
        );
}
