using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace FunctionsRouter.Cli.Training;

/// <summary>Reads CSV as spreadsheets save it: any common separator, a title, empty lines, and columns in any order and letter case.</summary>
internal sealed class CsvRows(string text)
{
    private const string Separators = ",;\t|";
    private const char DosEndOfFile = '\u001a';
    private const int MaxRowLength = 8 << 20;
    private const int MaxTitleLines = 50;

    private readonly string[] _lines = text.Replace("\r\n", "\n", StringComparison.Ordinal).TrimEnd(DosEndOfFile).Split('\n', '\r');

    /// <summary>The first line that names all of <paramref name="columns"/>. Whatever stands above it is a title.</summary>
    public Header? FindHeader(string[] columns)
    {
        var candidates =
            from line in _lines.Take(MaxTitleLines).Index()
            where !line.Item.Contains("\":", StringComparison.Ordinal)
            from separator in Separators
            select new Header(line.Index, separator, [.. line.Item.Split(separator)]);
        return candidates.FirstOrDefault(header => columns.All(column => header.PlaceOf(column) >= 0));
    }

    /// <param name="readRow">Gets a row as a function from a column's name to its cell.</param>
    public Result<List<T>> Read<T>(Header header, Func<Func<string, string?>, Result<T>> readRow)
    {
        var tooManyCells = RouterError.Invalid(
            $"It has more cells than the header. Put a prompt that holds '{header.Separator}' in double quotes."
        );
        var rows = new List<(int, Result<T>)>();
        var line = header.Line + 1;
        try
        {
            using var csv = Open(_lines.Skip(header.Line), header.Separator);
            while (csv.Read())
            {
                var cells = Enumerable.Range(0, csv.RowFieldCount).Select(csv.GetString).ToList();
                if (line == header.Line + 1)
                {
                    // Only the reader knows whether a separator stands inside a quoted name.
                    header = header with
                    {
                        Names = cells,
                    };
                }
                else if (!cells.TrueForAll(string.IsNullOrWhiteSpace) && !cells.SequenceEqual(header.Names))
                {
                    var fits = cells.Skip(header.Names.Count).All(string.IsNullOrWhiteSpace);
                    rows.Add((line, fits ? readRow(column => cells.ElementAtOrDefault(header.PlaceOf(column))) : tooManyCells));
                }

                line += 1 + cells.Sum(cell => cell.Count(c => c == '\n'));
            }
        }
        catch (Exception e) when (e is CsvFormatException or CsvRecordTooLargeException or CsvConfigurationException)
        {
            return RouterError.Invalid($"Line {line} is not valid CSV. A double quote may be missing.");
        }

        return JsonLines.Collect(rows);
    }

    private static CsvDataReader Open(IEnumerable<string> lines, char separator)
    {
        // Empty lines get a space, because the reader would skip them and the line numbers would drift.
        var body = string.Join('\n', lines.Select(line => line.Length == 0 ? " " : line));
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = separator,
            CsvStyle = CsvStyle.Lax,
            MaxBufferSize = MaxRowLength,
        };
        return CsvDataReader.Create(new StringReader(WithoutSpaceBeforeQuotes(body, separator)), options);
    }

    // People type a space after the separator. The reader would then take the quotes for text, and split the cell at its commas.
    private static string WithoutSpaceBeforeQuotes(string body, char separator) =>
        Regex.Replace(
            body,
            $"""(?<=\A|[\n{separator}]) *("(?>(?:[^"]+|"")*)") *(?=\z|[\n{separator}])""",
            "$1",
            RegexOptions.None,
            TimeSpan.FromSeconds(30)
        );

    /// <param name="Line">Counted from 0.</param>
    internal sealed record Header(int Line, char Separator, List<string> Names)
    {
        public int PlaceOf(string column) => Names.FindIndex(name => Spelling.Same(column, TypedText.Plain(name).Trim('"')));
    }
}
