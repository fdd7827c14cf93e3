using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>A Word document as it reads with all tracked changes accepted. Headers, notes and comments follow the body.</summary>
internal sealed class WordText(MainDocumentPart document, PartReader parts, Extraction extraction)
{
    private const int MaxColumns = 63;
    private const string Deletions = "tracked_deletions";

    private readonly DrawingText _drawings = new(parts, extraction);
    private readonly WordStyles _styles = new(parts.Read(document.StyleDefinitionsPart, "styles").FirstOrDefault());
    private readonly WordNumbering _numbering = new(parts.Read(document.NumberingDefinitionsPart, "numbering").FirstOrDefault());

    public string Read() =>
        Markdown.Blocks([
            Body(document),
            Markdown.Section(1, "Page headers", Markdown.Blocks(document.HeaderParts.Select(Body).Distinct())),
            Markdown.Section(1, "Page footers", Markdown.Blocks(document.FooterParts.Select(Body).Distinct())),
            Markdown.Section(1, "Footnotes", Notes(document.FootnotesPart, "footnote")),
            Markdown.Section(1, "Endnotes", Notes(document.EndnotesPart, "endnote")),
            Markdown.Section(1, "Comments", Notes(document.WordprocessingCommentsPart, "comment")),
        ]);

    private static string Mark(string kind, XElement note) => $"[^{(kind == "footnote" ? "" : kind)}{note.Attr("id")}]";

    private static IEnumerable<string> Empty(int? cells) => Enumerable.Repeat("", Math.Clamp(cells ?? 0, 0, MaxColumns));

    private string Body(OpenXmlPart part) => Markdown.Blocks(parts.Read(part, "p", "tbl", "altChunk").Select(block => Block(block, part)));

    private string Notes(OpenXmlPart? part, string kind) =>
        Markdown.Lines(
            parts
                .Read(part, kind)
                .Select(note =>
                    Block(note, part!).Trim() is { Length: > 0 } text
                        ? $"{Mark(kind, note)}: {(note.Attr("author") is { Length: > 0 } author ? $"({author}) " : "")}{text}"
                        : ""
                )
        );

    private string Block(XElement block, OpenXmlPart part) =>
        block.Name.LocalName switch
        {
            "p" => Paragraph(block, part),
            "tbl" => Markdown.Table([.. block.Outermost("tr").Select(row => Row(row, part))]),
            "altChunk" => extraction.LeaveOut(Extraction.Objects),
            _ => Markdown.Blocks(block.Elements().Select(child => Block(child, part))),
        };

    private List<string> Row(XElement row, OpenXmlPart part)
    {
        if (row.Element("trPr")?.Element("del") is not null)
        {
            extraction.LeaveOut(Deletions);
            return [];
        }

        var cells = Empty(row.Element("trPr")?.Element("gridBefore").Number()).ToList();
        foreach (var cell in row.Outermost("tc"))
        {
            var before = cells.Count;
            cells.Add(Block(cell, part));
            cells.AddRange(Empty(cell.Element("tcPr")?.Element("gridSpan").Number() - 1));
            extraction.Count(cells.Count - before);
        }

        return cells;
    }

    private string Paragraph(XElement paragraph, OpenXmlPart part)
    {
        var boxes = new List<string>();
        var text = Inline(paragraph, part, boxes);
        if (!string.IsNullOrWhiteSpace(text))
        {
            var (list, level) = _styles.ListOf(paragraph);
            var label = _numbering.Next(list, level);
            text =
                _styles.HeadingLevel(paragraph) is { } heading && paragraph.Parent?.Name != "tc"
                    ? Markdown.Heading(heading, $"{label} {text}")
                : label is null ? text
                : $"{new string(' ', 2 * level)}{label} {text}";
        }

        return boxes.Count == 0 ? text : Markdown.Blocks([text, .. boxes]);
    }

    /// <param name="boxes">Collects what is anchored in the paragraph, so that it does not split a sentence.</param>
    private string Inline(XElement element, OpenXmlPart part, List<string> boxes)
    {
        string Of(XElement? parent) => string.Concat((parent?.Elements() ?? []).Select(child => Inline(child, part, boxes)));
        string Box(string text)
        {
            boxes.Add(text);
            return "";
        }

        return element.Name.LocalName switch
        {
            "t" => extraction.Take(RunFormat.TextOf(element)),
            "tab" or "ptab" => "\t",
            "br" or "cr" => "\n",
            "noBreakHyphen" => "-",
            "pPr" or "moveFrom" => "",
            "del" => extraction.LeaveOut(Deletions),
            "sym" => extraction.LeaveOut("symbols"),
            "footnoteReference" or "endnoteReference" or "commentReference" => Mark(element.Name.LocalName[..^"Reference".Length], element),
            "hyperlink" when element.Attr(PartReader.Relationship) is not null => extraction.LeaveOut(Extraction.Links) + Of(element),
            "txbxContent" => Box(Block(element, part)),
            "chart" or "relIds" => Box(_drawings.Read(element, part)),
            "pic" or "imagedata" => extraction.Picture(element.Ancestors().Elements("docPr").FirstOrDefault().Attr("descr")),
            "object" or "contentPart" => extraction.LeaveOut(Extraction.Objects),

            // In an equation, the digits of a fraction or a power must not run together.
            "f" when element.Element("num") is { } numerator => $"({Of(numerator)})/({Of(element.Element("den"))})",
            "sup" => $"^({Of(element)})",
            "sub" => $"_({Of(element)})",
            "rad" => $"{Of(element.Element("deg"))}√({Of(element.Element("e"))})",
            "d" => $"({string.Join(", ", element.Elements("e").Select(Of))})",
            "nary" => (element.Element("naryPr")?.Element("chr").Attr("val") ?? "∫") + Of(element),
            _ => Of(element),
        };
    }
}
