using System.Xml;
using System.Xml.Linq;

namespace FunctionsRouter.Core.Documents;

/// <summary>The formats that change what text says. A power must not join its base, nor a struck-out price pass for the present one.</summary>
internal static class RunFormat
{
    private const string Raised = "raised";
    private const string Struck = "struck";

    /// <summary>Marks a run by the element that the reader is on: the run's `rPr`, or a child of that.</summary>
    public static void Note(XmlReader reader, XElement run)
    {
        var mark = reader.LocalName switch
        {
            "vertAlign" when ValueOf(reader) == "superscript" => Raised,
            "strike" or "dstrike" when ValueOf(reader) is not ("0" or "false" or "off") => Struck,

            // Slides and shapes use attributes.
            "rPr" when reader.GetAttribute("strike") is "sngStrike" or "dblStrike" => Struck,
            "rPr" when reader.GetAttribute("baseline") is [>= '1' and <= '9', ..] => Raised,
            _ => null,
        };
        if (mark is not null)
        {
            run.SetAttributeValue(mark, "1");
        }
    }

    /// <param name="element">A `t` element.</param>
    public static string TextOf(XElement element)
    {
        var text = element.Value;
        if (string.IsNullOrWhiteSpace(text))
        {
            return text;
        }

        text = element.Parent.IsOn(Raised) ? $"^({text})" : text;
        return element.Parent.IsOn(Struck) ? $"~~{text}~~" : text;
    }

    private static string? ValueOf(XmlReader reader) => reader.GetAttribute("val", reader.NamespaceURI) ?? reader.GetAttribute("val");
}
