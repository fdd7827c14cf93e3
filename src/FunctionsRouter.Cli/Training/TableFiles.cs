using System.Text.RegularExpressions;

namespace FunctionsRouter.Cli.Training;

/// <summary>One row of a training file, whose cells are found by their column's name.</summary>
internal sealed class TableRow(Func<string, string?> cells, string file)
{
    /// <summary>Null if the cell is missing or empty.</summary>
    public string? this[string column] => cells(column)?.Trim() is { Length: > 0 } text ? text : null;

    /// <summary>Rows of one source are left out together in validation.</summary>
    public string Source => this["source"]?.Split('/')[0] ?? file;
}

/// <summary>Reads rows from JSON Lines or CSV files, and from folders of them. The content decides which format a file has.</summary>
internal static partial class TableFiles
{
    private const long MaxFileBytes = 200 << 20;

    /// <param name="required">The columns by which the header of a CSV file is known.</param>
    public static Result<List<T>> Read<T>(string[] paths, string[] required, Func<TableRow, Result<T>> readRow)
    {
        var rows = new List<T>();
        foreach (var file in paths.SelectMany(FilesAt))
        {
            var name = Path.GetFileNameWithoutExtension(file);
            var read = TextOf(file).Then(text => Parse(text, required, cells => readRow(new(cells, name))));
            if (!read.TryGet(out var found, out var error))
            {
                return error.In(file);
            }

            rows.AddRange(found);
        }

        return rows.Count > 0 ? rows : RouterError.Invalid($"Name at least one file with {string.Join(" and ", required)}.");
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        static bool HoldsRows(string file) => Path.GetExtension(file).ToLowerInvariant() is ".jsonl" or ".csv" or ".tsv";
        return Directory.Exists(path) ? Directory.GetFiles(path).Where(HoldsRows).Order(StringComparer.Ordinal) : [path];
    }

    private static Result<string> TextOf(string path)
    {
        if (new FileInfo(path).Length > MaxFileBytes)
        {
            return RouterError.Invalid("It is over 200 MB.");
        }

        var file = File.ReadAllBytes(path);
        if (file is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return RouterError.Invalid("It is a spreadsheet or a ZIP file. Save it as CSV.");
        }

        var text = SavedText.DecodeAny(file);
        if (text.Error is null && SavedText.Decode(file).Error is { } notUnicode)
        {
            Console.Error.WriteLine(Terminal.Printable($"Warning: the encoding of {path} was guessed. {notUnicode.Message}"));
        }

        return text.Then<string>(decoded => SavedText.WithoutFence(decoded));
    }

    private static Result<List<T>> Parse<T>(string text, string[] required, Func<Func<string, string?>, Result<T>> readRow)
    {
        var csv = new CsvRows(text);
        if (csv.FindHeader(required) is { } header)
        {
            return csv.Read(header, readRow);
        }

        if (string.IsNullOrWhiteSpace(text) || OpensJson().IsMatch(text))
        {
            return JsonLines.Read(text, json => readRow(column => $"{json.Field(column)}"));
        }

        var first = Spelling.Shorten(text.TrimStart().Split(['\n', '\r'], 2)[0]);
        return RouterError.Invalid($"A header must name the columns {string.Join(" and ", required)}. The file begins: {first}");
    }

    [GeneratedRegex(@"\A\s*[\[{]|^[ \t]*\{", RegexOptions.Multiline)]
    private static partial Regex OpensJson();
}
