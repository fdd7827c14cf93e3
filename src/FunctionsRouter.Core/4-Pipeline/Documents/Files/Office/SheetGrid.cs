using System.Globalization;

namespace FunctionsRouter.Core.Documents;

/// <summary>A sheet's cells as a table with column letters and row numbers, so that empty stretches need no room.</summary>
internal sealed class SheetGrid
{
    private const int LastColumn = 16_384;
    private const int WidestGap = 8;

    // One string to a row takes a fraction of the memory of one to a cell.
    private readonly List<(int Number, short[] Columns, string Cells)> _rows = [];
    private readonly SortedSet<int> _used = [];

    /// <summary>The column of a reference such as AB12, from 1.</summary>
    public static int? ColumnOf(string? reference) =>
        reference is [>= 'A', ..]
            ? reference.TakeWhile(char.IsAsciiLetter).Take(4).Aggregate(0, (column, letter) => column * 26 + (letter & 31))
            : null;

    public void Add(int number, List<(int Column, string Text)> cells)
    {
        if (cells.Exists(cell => cell.Column is < 1 or > LastColumn))
        {
            throw new InvalidDataException("A cell is outside the sheet.");
        }

        if (cells.Count > 0)
        {
            _used.UnionWith(cells.Select(cell => cell.Column));
            _rows.Add(
                (
                    number,
                    [.. cells.Select(cell => (short)cell.Column)],
                    string.Join('\n', cells.Select(cell => Markdown.OneLine(cell.Text)))
                )
            );
        }
    }

    public string ToTable()
    {
        var columns = new List<int>();
        foreach (var column in _used)
        {
            var first = columns is [.., var last] && column - last <= WidestGap ? last + 1 : column;
            columns.AddRange(Enumerable.Range(first, column - first + 1));
        }

        string[] Spread((int Number, short[] Columns, string Cells) row)
        {
            var cells = new string[columns.BinarySearch(row.Columns.Max()) + 2];
            Array.Fill(cells, "");
            cells[0] = row.Number.ToString(CultureInfo.InvariantCulture);
            foreach (var (column, text) in row.Columns.Zip(row.Cells.Split('\n')))
            {
                cells[columns.BinarySearch(column) + 1] = text;
            }

            return cells;
        }

        return _rows.Count == 0 ? "" : Markdown.Table(_rows.Select(Spread).Prepend(["Row", .. columns.Select(Letters)]), columns.Count + 1);
    }

    private static string Letters(int column) => column == 0 ? "" : Letters((column - 1) / 26) + (char)('A' + (column - 1) % 26);
}
