using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes the texts, images and files of one conversation.</summary>
internal sealed partial class BedrockParts(Adjustments changes)
{
    private const int MaxNameLength = 180;

    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);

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

        media["name"] = NameFor(part.Json.Get("file").Get("filename").Text());
        return new() { ["document"] = media };
    }

    // Names must differ, and may hold few characters. The format stands for the extension.
    private string NameFor(string? filename)
    {
        var stem = Extension().Replace(filename ?? "", "");
        var plain = NotInNames().Replace(stem[..Math.Min(stem.Length, MaxNameLength)], " ").Trim() is { Length: > 0 } left
            ? left
            : "Document";
        var name = plain;
        for (var number = _names.Count + 1; !_names.Add(name); number++)
        {
            name = $"{plain} ({number})";
        }

        if (stem.Length > 0 && name != stem)
        {
            changes.Add("filename", "was changed: this model takes only distinct names of letters, digits, spaces, hyphens and brackets");
        }

        return name;
    }

    [GeneratedRegex(@"\.[A-Za-z]{1,8}\z")]
    private static partial Regex Extension();

    [GeneratedRegex(@"[^A-Za-z0-9()\[\]-]+")]
    private static partial Regex NotInNames();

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
