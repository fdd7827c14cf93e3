using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Cli.Training;

/// <summary>Reads labelled prompts from JSON Lines or CSV. The content decides which it is.</summary>
internal static partial class ExampleFiles
{
    private const int MaxTypes = 100;
    private const long MaxFileBytes = 200 << 20;

    private const string Placeholder = "<TEXT>";
    private const int FillerLength = 160;
    private const int ShortestFillerSource = 400;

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
        foreach (var file in paths.SelectMany(FilesAt))
        {
            if (!ReadFile(file).TryGet(out var found, out var error))
            {
                return error.In(file);
            }

            rows.AddRange(found);
        }

        if (rows.Count == 0)
        {
            return RouterError.Invalid("Name at least one file of labelled prompts.");
        }

        if (rows.DistinctBy(row => row.Label).Count() > MaxTypes)
        {
            return RouterError.Invalid($"There are over {MaxTypes} different labels. Is the right column named label?");
        }

        var fillers = Fillers(rows);
        return rows.Select((row, index) => row.ToExample(fillers[index % fillers.Count])).ToList();
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        static bool HoldsExamples(string file) => Path.GetExtension(file).ToLowerInvariant() is ".jsonl" or ".csv" or ".tsv";
        return Directory.Exists(path) ? Directory.GetFiles(path).Where(HoldsExamples).Order(StringComparer.Ordinal) : [path];
    }

    // A placeholder would become the mark of its type, so it is given material from the other prompts.
    private static List<string> Fillers(List<Row> rows) =>
        rows.Where(row => row.Label is "summarization" or "general" or "analysis")
            .Where(row => row.Prompt.Length > ShortestFillerSource && !row.Prompt.Contains(Placeholder, StringComparison.Ordinal))
            .Select(row => row.Prompt.Substring((row.Prompt.Length - FillerLength) / 2, FillerLength))
            .DefaultIfEmpty("")
            .ToList();

    private static Result<List<Row>> ReadFile(string path)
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

        if (!SavedText.DecodeAny(file).TryGet(out var text, out var error))
        {
            return error;
        }

        var name = Path.GetFileNameWithoutExtension(path);
        return text.AsSpan().TrimStart() is ['{' or '[' or '/', ..] or []
            ? JsonLines.Read(file, json => ToRow(column => json.Field(column).Exists() ? $"{json.Field(column)}" : null, name))
            : CsvRows.Read(text, Columns, required: ["prompt", "label"], cell => ToRow(cell, name));
    }

    private static Result<Row> ToRow(Func<string, string?> field, string file)
    {
        string? Cell(string column) => field(column)?.Trim() is { Length: > 0 } text ? text : null;
        var prompt = Cell("prompt");
        var label = Cell("label")?.ToLowerInvariant().Replace(' ', '_');
        double? level =
            Cell("complexity") is not { } given ? null
            : double.TryParse(given.Replace(',', '.'), CultureInfo.InvariantCulture, out var number) ? number
            : -1;
        if (prompt is null)
        {
            return RouterError.Invalid("'prompt' is missing or empty.");
        }

        if (label is null || !Label().IsMatch(label))
        {
            return RouterError.Invalid("'label' must be a name of the letters a to z, digits, _ and -, since it appears in headers.");
        }

        if (level is not (null or 0 or 1 or 2))
        {
            return RouterError.Invalid("'complexity' must be 0, 1 or 2.");
        }

        var type = QueryTypes.BuiltIn.Keys.FirstOrDefault(builtIn => Spelling.Same(builtIn, label)) ?? label;
        var complexity = (float?)level / 2;
        return new Row(prompt, type, Cell("source")?.Split('/')[0] ?? file, complexity, Cell("language"));
    }

    [GeneratedRegex(@"\A[a-z0-9_.-]{1,100}\z")]
    private static partial Regex Label();

    private sealed record Row(string Prompt, string Label, string Source, float? Complexity, string? Language)
    {
        public Example ToExample(string filler) =>
            new(Prompt.Replace(Placeholder, filler, StringComparison.Ordinal), Label, Source, Complexity, Language);
    }
}
