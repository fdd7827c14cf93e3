using System.Text.Json.Nodes;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes the texts, images and files of one conversation.</summary>
internal sealed class BedrockParts
{
    private int _documents;

    public static bool IsDocument(JsonNode? block) => block?["document"] is not null;

    public JsonObject Block(ContentPart part)
    {
        if (part.Kind == PartKind.Text)
        {
            return new() { ["text"] = part.Value.Node() };
        }

        var (mediaType, data) = part.InlineData();
        var media = new JsonObject
        {
            ["format"] = FormatOf(mediaType.ToLowerInvariant()),
            ["source"] = new JsonObject { ["bytes"] = data },
        };
        if (part.Kind == PartKind.Image)
        {
            return new() { ["image"] = media };
        }

        // Names must differ, and may hold few characters.
        media["name"] = $"Document {++_documents}";
        return new() { ["document"] = media };
    }

    private static string FormatOf(string mediaType) =>
        mediaType switch
        {
            "image/jpg" => "jpeg",
            "text/csv" => "csv",
            "text/html" => "html",
            "text/markdown" => "md",
            "application/msword" => "doc",
            "application/vnd.ms-excel" => "xls",
            "application/vnd.openxmlformats-officedocument.wordprocessingml.document" => "docx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" => "xlsx",
            _ when mediaType is "application/json" or "application/xml" || mediaType.StartsWith("text/", StringComparison.Ordinal) => "txt",
            _ => mediaType[(mediaType.IndexOf('/') + 1)..],
        };
}
