using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>The text of shapes, tables, charts and diagrams, which all three programs store alike.</summary>
internal sealed class DrawingText(PartReader parts, Extraction extraction)
{
    public string Read(XElement element, OpenXmlPart owner) =>
        element.Name.LocalName switch
        {
            "txBody" => Paragraphs(element),

            // The cells that a merged one covers are stored too, so each keeps its column.
            "tbl" => Markdown.Table([.. element.Elements("tr").Select(row => row.Elements("tc").Select(Paragraphs).ToList())]),
            "pic" => extraction.Picture(element.Descendants("cNvPr").FirstOrDefault().Attr("descr")),
            "chart" => Chart(owner.Related(element.Attr(PartReader.Relationship))),
            "relIds" => Markdown.Lines(parts.Read(owner.Related(element.Attr("dm")), "p").Select(Paragraph)),
            "oleObj" or "contentPart" => extraction.LeaveOut(Extraction.Objects),
            _ => Markdown.Blocks(element.Elements().Select(child => Read(child, owner))),
        };

    public string Paragraphs(XElement element) => Markdown.Lines(element.Descendants("p").Select(Paragraph));

    private string Paragraph(XElement paragraph)
    {
        var text = string.Concat(
            paragraph
                .Descendants()
                .Select(node =>
                    node.Name.LocalName switch
                    {
                        "t" => extraction.Take(RunFormat.TextOf(node)),
                        "br" => "\n",
                        _ => "",
                    }
                )
        );
        var format = paragraph.Element("pPr");
        var level = Math.Clamp(format.Number("lvl") ?? 0, 0, 8);
        var isItem = level > 0 || (format?.Element("buChar") ?? format?.Element("buAutoNum")) is not null;
        return isItem && text.Length > 0 ? $"{new string(' ', 2 * level)}- {text}" : text;
    }

    // A chart keeps a copy of the values that it shows.
    private string Chart(OpenXmlPart? part)
    {
        var text = Markdown.Lines(
            parts.Read(part, "title", "ser").Select(item => item.Name == "ser" ? Series(item) : Paragraphs(item) + Name(item))
        );
        return part is ChartPart && text.Length > 0 ? $"Chart:\n{text}" : extraction.LeaveOut("charts") + text;
    }

    private string Name(XElement item) =>
        extraction.Take(string.Join(' ', item.Elements("tx").Descendants("v").Select(name => name.Value)));

    private string Series(XElement series)
    {
        IEnumerable<(string? Index, string Text)> Points(string name, string scattered)
        {
            var data = series.Element(name) ?? series.Element(scattered);
            var code = data?.Descendants("formatCode").FirstOrDefault()?.Value;
            var format = code is null ? CellFormat.General : CellFormat.Of(0, code);
            return (data?.Descendants("pt") ?? []).Select(point =>
                (point.Attr("idx"), format.Show(point.Element("v")?.Value ?? "", is1904: false))
            );
        }

        var labels = Points("cat", "xVal").ToLookup(point => point.Index, point => point.Text);
        var values = Points("val", "yVal").Select(point => extraction.Take(string.Join(" = ", labels[point.Index].Append(point.Text))));
        return $"- {Name(series)}: {string.Join("; ", values)}";
    }
}
