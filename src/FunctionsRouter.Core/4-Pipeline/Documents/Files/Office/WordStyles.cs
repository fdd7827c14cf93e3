using System.Xml.Linq;

namespace FunctionsRouter.Core.Documents;

/// <summary>What a paragraph takes from its style, and from the styles that this is based on.</summary>
internal sealed class WordStyles(XElement? styles)
{
    private const int LongestChain = 20;
    private const int BodyLevel = 9;

    private readonly ILookup<string?, XElement> _byId = (styles?.Elements("style") ?? []).ToLookup(style => style.Attr("styleId"));

    /// <summary>From 1, or null for body text. A style's id is in the author's language, and its name in English.</summary>
    public int? HeadingLevel(XElement paragraph)
    {
        var level = Chain(paragraph)
            .Select(item => item.Element("pPr")?.Element("outlineLvl").Number() ?? LevelOf(item.Element("name").Attr("val")))
            .FirstOrDefault(found => found is not null);
        level ??= LevelOf(paragraph.Element("pPr")?.Element("pStyle").Attr("val"));
        return level < BodyLevel ? level + 1 : null;
    }

    public (int? List, int Level) ListOf(XElement paragraph)
    {
        int? Find(string name) => Chain(paragraph).Elements("pPr").Elements("numPr").Elements(name).FirstOrDefault().Number();
        return (Find("numId"), Find("ilvl") ?? 0);
    }

    private static int? LevelOf(string? name) =>
        name?.ToLowerInvariant() switch
        {
            "title" => 0,
            [.. "heading " or "heading", >= '1' and <= '9' and var digit] => digit - '1',
            _ => null,
        };

    private IEnumerable<XElement> Chain(XElement paragraph)
    {
        yield return paragraph;
        var id = paragraph.Element("pPr")?.Element("pStyle").Attr("val");
        for (var count = 0; count < LongestChain && id is not null && _byId[id].FirstOrDefault() is { } style; count++)
        {
            yield return style;
            id = style.Element("basedOn").Attr("val");
        }
    }
}
