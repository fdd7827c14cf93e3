using System.Text;

namespace FunctionsRouter.Core.Documents;

/// <summary>The little Markdown in which a file's structure is kept.</summary>
internal static class Markdown
{
    private const int WidestPadded = 50;

    public static string OneLine(string text) => text.Trim().ReplaceLineEndings(" ");

    public static string Heading(int level, string text) =>
        string.IsNullOrWhiteSpace(text) ? "" : $"{new string('#', Math.Clamp(level, 1, 6))} {OneLine(text)}";

    public static string Lines(IEnumerable<string> lines) => Join("\n", lines);

    public static string Blocks(IEnumerable<string> blocks) => Join("\n\n", blocks);

    /// <summary>Nothing, if there is no text to put under the heading.</summary>
    public static string Section(int level, string title, string text) => text.Length == 0 ? "" : $"{Heading(level, title)}\n\n{text}";

    /// <summary>The first row is the header. Short rows of a very wide table stay short, as Markdown allows.</summary>
    public static string Table(IEnumerable<IReadOnlyList<string>> rows, int width)
    {
        var table = new StringBuilder();
        foreach (var (index, row) in rows.Index())
        {
            for (var column = 0; column < (index == 0 || width <= WidestPadded ? width : row.Count); column++)
            {
                var cell =
                    column < row.Count
                        ? string.Join(' ', row[column].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
                        : "";
                table.Append("| ").Append(cell.Replace("|", "\\|", StringComparison.Ordinal)).Append(' ');
                Extraction.RequireRoom(table.Length);
            }

            table.Append("|\n");
            if (index == 0)
            {
                table.Insert(table.Length, "| --- ", width).Append("|\n");
            }
        }

        return table.ToString().TrimEnd();
    }

    public static string Table(List<List<string>> rows) =>
        rows.Exists(row => row.Exists(cell => cell.Length > 0)) ? Table(rows.Where(row => row.Count > 0), rows.Max(row => row.Count)) : "";

    private static string Join(string separator, IEnumerable<string> texts)
    {
        var joined = new StringBuilder();
        foreach (var text in texts.Where(text => !string.IsNullOrWhiteSpace(text)))
        {
            Extraction.RequireRoom(joined.Length + text.Length);
            joined.Append(joined.Length > 0 ? separator : "").Append(text);
        }

        return joined.ToString();
    }
}
