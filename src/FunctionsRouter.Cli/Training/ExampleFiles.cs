using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Trained;
using Sylvan.Data.Csv;

namespace FunctionsRouter.Cli.Training;

/// <summary>Reads labelled prompts from JSON Lines or CSV. The content decides which it is.</summary>
internal static partial class ExampleFiles
{
    private const int MaxTypes = 100;
    private const long MaxFileBytes = 200 << 20;

    private static readonly string[] Columns = ["prompt", "label", "source", "language", "complexity"];

    public static Argument<string[]> Argument() =>
        new("files")
        {
            Description =
                "JSON Lines or CSV files, or folders of them, with prompt and label, and optionally source, language and complexity (0 to 2).",
            Arity = ArgumentArity.ZeroOrMore,
        };

    public static Result<List<Example>> Read(string[] paths)
    {
        var rows = new List<Row>();
        foreach (
            var file in paths.SelectMany(path =>
                !Directory.Exists(path)
                    ? [path]
                    : Directory
                        .GetFiles(path)
                        .Where(file => Path.GetExtension(file).ToLowerInvariant() is ".jsonl" or ".csv" or ".tsv")
                        .Order(StringComparer.Ordinal)
                        .ToArray()
            )
        )
        {
            var read =
                new FileInfo(file).Length > MaxFileBytes
                    ? RouterError.Invalid("It is over 200 MB.")
                    : Read(File.ReadAllBytes(file), Path.GetFileNameWithoutExtension(file));
            if (!read.TryGet(out var found, out var error))
            {
                return error.In(file);
            }

            rows.AddRange(found);
        }

        // A placeholder would become the mark of its type, so it is given material from the other prompts.
        var fillers = rows.Where(row =>
                row.Prompt.Length > 400
                && !row.Prompt.Contains("<TEXT>", StringComparison.Ordinal)
                && row.Label is "summarization" or "general" or "analysis"
            )
            .Select(row => row.Prompt.Substring(row.Prompt.Length / 2 - 80, 160))
            .DefaultIfEmpty("")
            .ToList();
        return rows.Count == 0 ? RouterError.Invalid("Name at least one file of labelled prompts.")
            : rows.DistinctBy(row => row.Label).Count() > MaxTypes
                ? RouterError.Invalid($"There are over {MaxTypes} different labels. Is the right column named label?")
            : rows.Select(
                    (row, index) =>
                        new Example(
                            row.Prompt.Replace("<TEXT>", fillers[index % fillers.Count], StringComparison.Ordinal),
                            row.Label,
                            row.Source,
                            row.Complexity,
                            row.Language
                        )
                )
                .ToList();
    }

    private static Result<List<Row>> Read(byte[] file, string name)
    {
        // Spreadsheets save CSV in the system's code page unless told otherwise.
        var isUnicode = SavedText.Decode(file).TryGet(out var text, out var error);
        text ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(file);
        return file is [(byte)'P', (byte)'K', 3, 4, ..] ? RouterError.Invalid("It is a spreadsheet or a ZIP file. Save it as CSV.")
            : text.AsSpan().TrimStart() is ['{' or '[', ..] or []
                ? JsonLines.Read(file, json => ToRow(column => json.Field(column).Exists() ? $"{json.Field(column)}" : null, name))
            : !isUnicode && text.Count(c => c > 127) > text.Length * 0.3 ? error!
            : ReadCsv(text, name);
    }

    private static Result<List<Row>> ReadCsv(string text, string name)
    {
        var lines = text.ReplaceLineEndings("\n").TrimEnd('\u001a').Split('\n');
        var skipped = lines
            .TakeWhile(line => line.Trim(' ', ',', ';', '\t').Length == 0 || line.StartsWith("sep=", StringComparison.Ordinal))
            .Count();
        var separator = ",;\t|".MaxBy(candidate => lines.ElementAtOrDefault(skipped)?.Count(c => c == candidate));
        var (rows, line, places) = (new List<(int, Result<Row>)>(), skipped + 1, (int[]?)null);
        try
        {
            // Empty lines get a separator, because the reader would skip them and the line numbers would drift.
            var body = string.Join('\n', lines.Skip(skipped).Select(each => each.Length == 0 ? " " : each));
            using var csv = CsvDataReader.Create(
                new StringReader(body),
                new()
                {
                    HasHeaders = false,
                    Delimiter = separator,
                    CsvStyle = CsvStyle.Lax,
                    MaxBufferSize = 8 << 20,
                }
            );
            while (csv.Read())
            {
                var cells = Enumerable.Range(0, csv.RowFieldCount).Select(csv.GetString).ToList();
                if (places is null)
                {
                    places = Array.ConvertAll(Columns, column => cells.FindIndex(cell => Spelling.Same(column, cell.Trim().Trim('"'))));
                    if (places is [< 0, ..] or [_, < 0, ..])
                    {
                        return RouterError.Invalid(
                            $"Line {line} must name the columns prompt and label, and holds: {Spelling.Shorten(string.Join(", ", cells))}"
                        );
                    }
                }
                else if (!cells.TrueForAll(string.IsNullOrWhiteSpace))
                {
                    rows.Add(
                        (
                            line,
                            cells.Skip(csv.FieldCount).Any(cell => !string.IsNullOrWhiteSpace(cell))
                                ? RouterError.Invalid(
                                    $"It has more cells than the header. Put a prompt that holds '{separator}' in double quotes."
                                )
                                : ToRow(column => cells.ElementAtOrDefault(places[Array.IndexOf(Columns, column)]), name)
                        )
                    );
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

    private static Result<Row> ToRow(Func<string, string?> field, string file)
    {
        string? Cell(string column) => field(column)?.Trim() is { Length: > 0 } text ? text : null;
        var (prompt, label, level) = (Cell("prompt"), Cell("label")?.ToLowerInvariant().Replace(' ', '_'), Cell("complexity"));
        return prompt is null ? RouterError.Invalid("'prompt' is missing or empty.")
            : label is null || !Label().IsMatch(label)
                ? RouterError.Invalid("'label' must be a name of letters, digits, _ and -, since it appears in headers.")
            : level is not (null or "0" or "1" or "2") ? RouterError.Invalid("'complexity' must be 0, 1 or 2.")
            : new Row(
                prompt,
                QueryTypes.BuiltIn.Keys.FirstOrDefault(type => Spelling.Same(type, label)) ?? label,
                Cell("source")?.Split('/')[0] ?? file,
                (level?[0] - '0') / 2f,
                Cell("language")
            );
    }

    [GeneratedRegex(@"\A[a-z0-9_.-]{1,100}\z")]
    private static partial Regex Label();

    private sealed record Row(string Prompt, string Label, string Source, float? Complexity, string? Language);
}
