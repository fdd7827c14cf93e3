using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;

namespace FunctionsRouter.Core.Documents;

/// <summary>A workbook, sheet by sheet, with the values that were saved in it. Nothing is calculated.</summary>
internal sealed class WorkbookText(WorkbookPart workbook, PartReader parts, Extraction extraction)
{
    // What a cell takes in a table beside its text.
    private const int CellFrame = 3;

    private readonly DrawingText _drawings = new(parts, extraction);
    private readonly List<string> _strings = [];
    private List<CellFormat> _formats = [];
    private bool _is1904;

    public string Read()
    {
        var book = parts.Read(workbook, "workbook").Single();
        _is1904 = book.Element("workbookPr").IsOn("date1904");
        ReadFormats();
        var length = 0L;
        foreach (var text in parts.Read(workbook.SharedStringTablePart, "si").Select(RichText))
        {
            Extraction.RequireRoom(length += text.Length + CellFrame);
            _strings.Add(text);
        }

        var sheets = book.Elements("sheets").Elements("sheet").Select(sheet => (Title: TitleOf(sheet), Text: Sheet(sheet))).ToList();
        return sheets.Exists(sheet => sheet.Text.Length > 0)
            ? Markdown.Blocks(sheets.SelectMany(sheet => new[] { sheet.Title, sheet.Text }))
            : "";
    }

    private static string TitleOf(XElement sheet) =>
        Markdown.Heading(1, $"Sheet: {sheet.Attr("name")}{(sheet.Attr("state") is "hidden" or "veryHidden" ? " (hidden)" : "")}");

    // Characters that XML cannot hold are written as _x000D_.
    private static string RichText(XElement item) => XmlConvert.DecodeName(string.Concat(item.Outermost("t").Select(RunFormat.TextOf)));

    private void ReadFormats()
    {
        var styles = parts.Read(workbook.WorkbookStylesPart, "numFmts", "cellXfs").Take(2).ToList();
        var codes = styles.Elements("numFmt").ToLookup(format => format.Number("numFmtId"), format => format.Attr("formatCode"));
        _formats =
        [
            .. styles
                .Elements("xf")
                .Select(style => style.Number("numFmtId") ?? 0)
                .Select(id => CellFormat.Of(id, codes[id].LastOrDefault())),
        ];
    }

    private string Sheet(XElement sheet)
    {
        if (sheet.Attr(PartReader.Relationship) is not { Length: > 0 } id)
        {
            return "";
        }

        var (part, grid, number) = (workbook.GetPartById(id), new SheetGrid(), 0);
        foreach (var item in parts.Read(part, "row", "hyperlink", "oleObject", "oddHeader", "oddFooter"))
        {
            if (item.Name == "row")
            {
                grid.Add(number = item.Number("r") ?? number + 1, Cells(item));
            }
            else
            {
                extraction.LeaveOut(
                    item.Name == "hyperlink" ? Extraction.Links
                    : item.Name == "oleObject" ? Extraction.Objects
                    : "print_headers"
                );
            }
        }

        var drawings = part.GetPartsOfType<DrawingsPart>()
            .SelectMany(owner => parts.Read(owner, "wsDr").Select(all => _drawings.Read(all, owner)));
        var comments = part.GetPartsOfType<WorksheetCommentsPart>()
            .SelectMany(owner => parts.Read(owner, "comment"))
            .Select(comment => extraction.Take($"{comment.Attr("ref")}: {Markdown.OneLine(RichText(comment))}"));
        return Markdown.Blocks([grid.ToTable(), .. drawings, Markdown.Section(2, "Comments", Markdown.Lines(comments))]);
    }

    private List<(int Column, string Text)> Cells(XElement row)
    {
        var (cells, column) = (new List<(int, string)>(), 0);
        foreach (var cell in row.Elements("c"))
        {
            column = SheetGrid.ColumnOf(cell.Attr("r")) ?? column + 1;
            if (ValueOf(cell) is { Length: > 0 } text)
            {
                extraction.Count(text.Length + (cells.Count == 0 ? 4 * CellFrame : CellFrame));
                cells.Add((column, text));
            }
        }

        return cells;
    }

    private string ValueOf(XElement cell) =>
        (cell.Attr("t"), cell.Element("v")?.Value) switch
        {
            ("inlineStr", var stored) => cell.Element("is") is { } text ? RichText(text) : stored ?? "",
            ("str", { } stored) => XmlConvert.DecodeName(stored),

            // Libraries write formulas without working them out.
            (_, null or "") => cell.Element("f") is { } formula ? $"{extraction.LeaveOut("formula_values")}={formula.Value}" : "",
            ("s", var stored) => _strings[int.Parse(stored, CultureInfo.InvariantCulture)],
            ("b", var stored) => stored is "1" or "true" ? "TRUE" : "FALSE",
            ("e" or "d", var stored) => stored,
            (_, var stored) => (_formats.ElementAtOrDefault(cell.Number("s") ?? 0) ?? CellFormat.General).Show(stored, _is1904),
        };
}
