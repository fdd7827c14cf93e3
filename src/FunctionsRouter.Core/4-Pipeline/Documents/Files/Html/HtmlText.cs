using System.Collections.Frozen;
using System.Globalization;
using System.Text;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace FunctionsRouter.Core.Documents;

/// <summary>The text of a web page, without its scripts and styles. AngleSharp is loaded when this class is first used.</summary>
internal sealed class HtmlText(Extraction extraction)
{
    private static readonly FrozenSet<string> BlockNames =
    [
        .. (
            "address article aside blockquote body caption center dd details dialog div dl dt fieldset figcaption figure footer form "
            + "header hr legend li main nav option p section summary table td text textarea th title tr"
        ).Split(' '),
    ];

    public static FileText Read(string html, Extraction extraction)
    {
        using var page = HtmlTree.Parse(html, extraction.Cancellation);
        return extraction.Finish("html", new HtmlText(extraction).Content(page, 0));
    }

    private static void AppendWords(StringBuilder line, string text)
    {
        foreach (var c in text)
        {
            if (c is not (' ' or '\t' or '\r' or '\n' or '\f' or '\u00A0'))
            {
                line.Append(c);
            }
            else if (line.Length > 0 && line[^1] is not (' ' or '\n'))
            {
                line.Append(' ');
            }
        }
    }

    // Older pages and emails are laid out in tables, which hold no rows of data.
    private static bool HoldsData(IHtmlTableElement table) =>
        table.GetAttribute("role") is not ("presentation" or "none")
        && (
            table.QuerySelector("tr")?.Children.Any(cell => cell.LocalName == "th") == true || table.QuerySelector("table, h1, h2") is null
        );

    private string Content(INode parent, int depth, string separator = "\n\n")
    {
        var (blocks, line) = (new List<string>(), new StringBuilder());
        Collect(parent, depth, blocks, line);
        blocks.Add(line.ToString().Trim());
        return string.Join(separator, blocks.Where(block => block.Length > 0));
    }

    private void Collect(INode parent, int depth, List<string> blocks, StringBuilder line)
    {
        HtmlTree.RequireShallow(++depth);
        extraction.Cancellation.ThrowIfCancellationRequested();
        void Add(string block)
        {
            blocks.AddRange(line.ToString().Trim(), block);
            line.Clear();
        }

        foreach (var node in parent.ChildNodes)
        {
            if (node is not IElement element)
            {
                AppendWords(line, node is IText text ? text.Data : "");
            }
            else if (Inline(element) is { } words)
            {
                line.Append(words);
            }
            else if (Block(element, depth) is { } block)
            {
                Add(block);
            }
            else if (BlockNames.Contains(element.LocalName))
            {
                Add("");
                Collect(element, depth, blocks, line);
                Add("");
            }
            else
            {
                var strike = element.LocalName is "del" or "s" or "strike" && element.HasChildNodes ? "~~" : "";
                line.Append(element.LocalName == "sup" ? "^" : strike);
                Collect(element, depth, blocks, line);
                line.Append(strike);
                AppendWords(line, element.LocalName is "button" or "label" ? " " : "");
            }
        }
    }

    /// <summary>What stands for an element whose content is not read. Null for any other.</summary>
    private string? Inline(IElement element)
    {
        if (element.LocalName == "a" && element.GetAttribute("href") is [not '#', ..])
        {
            extraction.LeaveOut(Extraction.Links);
        }

        return element.LocalName switch
        {
            "script" or "style" or "template" or "noembed" or "noframes" => "",
            "br" => "\n",
            "img" => extraction.Picture(element.GetAttribute("alt")),
            "input"
                when element.GetAttribute("type")?.ToLowerInvariant() is not ("hidden" or "password")
                    && element.GetAttribute("value") is { } value => $"[{value}]",
            "iframe" or "frame" or "embed" or "object" or "video" or "audio" => extraction.LeaveOut(Extraction.Objects),
            _ => null,
        };
    }

    private string? Block(IElement element, int depth) =>
        element.LocalName switch
        {
            ['h', >= '1' and <= '6' and var level] => Markdown.Heading(level - '0', Content(element, depth, " ")),
            "pre" => Code(element),
            "ul" or "ol" or "menu" => List(element, depth),
            _ => element is IHtmlTableElement table && HoldsData(table) ? Table(table, depth) : null,
        };

    private static string Code(IElement element)
    {
        var pieces = element
            .Descendants()
            .Select(node =>
                node switch
                {
                    IText { ParentElement.LocalName: not ("script" or "style") } text => text.Data,
                    IHtmlBreakRowElement => "\n",
                    _ => "",
                }
            );
        return $"```\n{string.Concat(pieces).Trim('\n')}\n```";
    }

    private string List(IElement list, int depth)
    {
        var number = int.TryParse(list.GetAttribute("start"), CultureInfo.InvariantCulture, out var start) ? start : 1;
        var items = new List<string>();
        foreach (var node in list.ChildNodes)
        {
            var element = node as IElement;
            var text = element is null
                ? (node as IText)?.Data.Trim() ?? ""
                : Inline(element) ?? Block(element, depth + 1) ?? Content(element, depth + 1, "\n");
            var label =
                element?.LocalName != "li" ? " "
                : list.LocalName == "ol" ? $"{number++}."
                : "-";
            items.Add(text.Length == 0 ? "" : $"{label} {text.Replace("\n", "\n  ", StringComparison.Ordinal)}");
        }

        return Markdown.Lines(items);
    }

    private string Table(IHtmlTableElement table, int depth)
    {
        // For each column, the first row that no cell from above covers.
        var freeFrom = new Dictionary<int, int>();
        var rows = new List<List<string>>();
        foreach (var row in table.Rows)
        {
            var cells = new List<string>();
            foreach (var cell in row.Cells)
            {
                var before = cells.Count;
                while (freeFrom.GetValueOrDefault(cells.Count) > rows.Count)
                {
                    cells.Add("");
                }

                var span = Math.Clamp(cell.ColumnSpan, 1, 1000);
                for (var part = 0; part < span; part++)
                {
                    freeFrom[cells.Count] = rows.Count + Math.Clamp(cell.RowSpan, 1, ushort.MaxValue);
                    cells.Add(part == 0 ? Content(cell, depth + 3, " ") : "");
                }

                // Spans let a few tags fill millions of cells.
                extraction.Count(10 * (cells.Count - before - 1));
            }

            rows.Add(cells);
        }

        return Markdown.Blocks([table.Caption is { } caption ? Content(caption, depth + 1) : "", Markdown.Table(rows)]);
    }
}
