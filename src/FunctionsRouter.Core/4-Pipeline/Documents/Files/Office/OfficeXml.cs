using System.Globalization;
using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>Short ways to ask about the elements that <see cref="PartReader"/> gives.</summary>
internal static class OfficeXml
{
    public static string? Attr(this XElement? element, string name) => element?.Attribute(name)?.Value;

    public static int? Number(this XElement? element, string name = "val") =>
        int.TryParse(element.Attr(name), CultureInfo.InvariantCulture, out var number) ? number : null;

    public static bool IsOn(this XElement? element, string name) => element.Attr(name) is "1" or "true";

    /// <summary>Descendants with this name, however they are wrapped, but not those inside one another.</summary>
    public static IEnumerable<XElement> Outermost(this XElement element, string name) =>
        element.Elements().SelectMany(child => child.Name.LocalName == name ? [child] : child.Outermost(name));

    /// <summary>Null for a link to something outside the file, which is never followed.</summary>
    public static OpenXmlPart? Related(this OpenXmlPart part, string? id) =>
        id is not null && part.TryGetPartById(id, out var found) ? found : null;
}
