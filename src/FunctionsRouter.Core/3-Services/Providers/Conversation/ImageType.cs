using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>OpenAI goes by a picture's bytes, so callers often label it wrongly. Claude refuses a wrong label.</summary>
internal static class ImageType
{
    private const int LongestLabel = 64;

    /// <summary>The data URL with the type that its first bytes show. Null if it has that type, or they show none.</summary>
    public static string? Corrected(ContentPart part)
    {
        var url = part is { Kind: PartKind.Image, IsInline: true } ? part.Value.Raw()["\"data:".Length..] : [];
        var comma = url[..Math.Min(url.Length, LongestLabel)].IndexOf((byte)',');
        var data = comma < 0 ? [] : url[(comma + 1)..];
        var type =
            data.StartsWith("/9j/"u8) ? "image/jpeg"
            : data.StartsWith("iVBORw0KGg"u8) ? "image/png"
            : data.StartsWith("R0lGOD"u8) ? "image/gif"
            : data.StartsWith("UklGR"u8) ? "image/webp"
            : null;
        return type is null || url.StartsWith(Encoding.ASCII.GetBytes(type)) ? null : $"data:{type};base64,{part.InlineData().Base64}";
    }
}
