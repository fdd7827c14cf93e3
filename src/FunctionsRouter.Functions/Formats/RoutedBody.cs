using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Functions.Formats;

internal static class RoutedBody
{
    /// <summary>A JSON object of the fields that <paramref name="write"/> gives, and the router's own under `router`.</summary>
    public static ReadOnlyMemory<byte> Of(RequestContext context, Answer answer, DateTimeOffset now, Action<Utf8JsonWriter> write) =>
        RouterJson.Write(
            writer =>
            {
                writer.WriteStartObject();
                write(writer);
                writer.WriteRouterField(context, answer, now);
                writer.WriteEndObject();
            },
            sizeHint: 2048 + answer.Reply.Source.Raw().Length
        );
}
