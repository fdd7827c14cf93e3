using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Finds where a request names something that is kept in the provider's account.</summary>
internal static class StoredIds
{
    private static readonly string[] Fields =
    [
        "container",
        "container_id",
        "file_id",
        "file_ids",
        "vector_store_ids",
        "skill_id",
        "tunnel_id",
    ];

    /// <summary>In the hosted tools and in what the caller wrote. The records of hosted calls are judged by their seals instead.</summary>
    public static IEnumerable<string> Of(ChatRequest request)
    {
        var parts = request.Messages.Select(message => message.Content);
        if (request.Original is { } original)
        {
            var written = original.Items.SelectMany(item => new[] { item.Get("content"), item.Get("output") });
            parts = parts.Concat(original.HostedTools).Concat(written);
        }

        return parts.SelectMany(In);
    }

    /// <summary>The container of a hosted call, which the provider goes on using when it is shown the call again.</summary>
    public static IEnumerable<string> OfRecord(JsonElement item) =>
        In(item.Get("environment")).Prepend(item.Get("container_id").Text()).OfType<string>();

    // A citation names a file, and opens none.
    private static IEnumerable<string> In(JsonElement json) =>
        json.Items()
            .SelectMany(In)
            .Concat(
                json.Fields()
                    .Where(field => !field.NameEquals("annotations"))
                    .SelectMany(field =>
                        field.IsAmong(Fields) && !field.Value.IsObject()
                            ? field.Value.Items().Append(field.Value).Select(value => value.Text()).OfType<string>()
                            : In(field.Value)
                    )
            );
}
