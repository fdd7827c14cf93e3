using Sylvan.Data.Csv;

namespace FunctionsRouter.Cli.Training;

/// <summary>Reads CSV as spreadsheets save it: any common separator, empty lines, and columns in any order and letter case.</summary>
internal static class CsvRows
{
    private const string Separators = ",;\t|";
    private const char DosEndOfFile = '\u001a';
    private const int MaxRowLength = 8 << 20;

    /// <param name="readRow">Gets a row as a function from a column's name to its cell.</param>
    public static Result<List<T>> Read<T>(string text, string[] columns, string[] required, Func<Func<string, string?>, Result<T>> readRow)
    {
        var lines = text.ReplaceLineEndings("\n").TrimEnd(DosEndOfFile).Split('\n');
        var skipped = lines.TakeWhile(IsPreamble).Count();
        var separator = Separators.MaxBy(candidate => lines.ElementAtOrDefault(skipped)?.Count(c => c == candidate));
        var tooManyCells = RouterError.Invalid(
            $"It has more cells than the header. Put a prompt that holds '{separator}' in double quotes."
        );

        var rows = new List<(int, Result<T>)>();
        var line = skipped + 1;
        Dictionary<string, int>? places = null;
        try
        {
            using var csv = Open(lines.Skip(skipped), separator);
            while (csv.Read())
            {
                var cells = Enumerable.Range(0, csv.RowFieldCount).Select(csv.GetString).ToList();
                if (places is null)
                {
                    places = columns.ToDictionary(column => column, column => PlaceOf(column, cells));
                    if (required.Any(column => places[column] < 0))
                    {
                        var header = Spelling.Shorten(string.Join(", ", cells));
                        return RouterError.Invalid(
                            $"Line {line} must name the columns {string.Join(" and ", required)}, and holds: {header}"
                        );
                    }
                }
                else if (!cells.TrueForAll(string.IsNullOrWhiteSpace))
                {
                    var fits = cells.Skip(csv.FieldCount).All(string.IsNullOrWhiteSpace);
                    rows.Add((line, fits ? readRow(column => cells.ElementAtOrDefault(places[column])) : tooManyCells));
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

    private static bool IsPreamble(string line) =>
        line.Trim(' ', ',', ';', '\t').Length == 0 || line.StartsWith("sep=", StringComparison.Ordinal);

    private static int PlaceOf(string column, List<string> header) =>
        header.FindIndex(cell => Spelling.Same(column, cell.Trim().Trim('"')));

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
        return CsvDataReader.Create(new StringReader(body), options);
    }
}
