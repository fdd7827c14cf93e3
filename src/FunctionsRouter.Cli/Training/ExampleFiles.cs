using System.CommandLine;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Cli.Training;

/// <summary>Reads labelled prompts from training files.</summary>
internal static class ExampleFiles
{
    private const int MaxTypes = 100;
    private const int MaxLabelLength = 100;

    private const string Placeholder = "<TEXT>";
    private const int FillerLength = 160;
    private const int ShortestFillerSource = 400;

    public static Argument<string[]> Argument() =>
        new("files")
        {
            Description =
                "JSON Lines or CSV files, or folders of them, with prompt and label, and optionally source, language and complexity (0 to 2).",
            Arity = ArgumentArity.ZeroOrMore,
        };

    public static Result<List<Example>> Read(string[] paths)
    {
        if (!TableFiles.Read(paths, ["prompt", "label"], ToRow).TryGet(out var rows, out var error))
        {
            return error;
        }

        // The router finds a type whatever its hyphens and underscores, so such spellings are one label.
        var spellings = QueryTypes.BuiltIn.Keys.Concat(rows.Select(row => row.Label)).ToLookup(Spelling.Fold);
        rows = rows.ConvertAll(row => row with { Label = spellings[Spelling.Fold(row.Label)].First() });

        if (rows.DistinctBy(row => row.Label).Count() > MaxTypes)
        {
            return RouterError.Invalid($"There are over {MaxTypes} different labels. Is the right column named label?");
        }

        var fillers = Fillers(rows);
        return rows.Select((row, index) => row.ToExample(fillers[index % fillers.Count])).ToList();
    }

    // A placeholder would become the mark of its type, so it is given material from the other prompts.
    private static List<string> Fillers(List<Row> rows) =>
        rows.Where(row => row.Label is "summarization" or "general" or "analysis")
            .Where(row => row.Prompt.Length > ShortestFillerSource && !row.Prompt.Contains(Placeholder, StringComparison.Ordinal))
            .Select(row => row.Prompt.Substring((row.Prompt.Length - FillerLength) / 2, FillerLength))
            .DefaultIfEmpty("")
            .ToList();

    private static Result<Row> ToRow(TableRow row)
    {
        if (row["prompt"] is not { } prompt)
        {
            return RouterError.Invalid("'prompt' is missing or empty.");
        }

        var words = TypedText.Plain(row["label"] ?? "").TrimEnd('.', '。').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var label = string.Join('_', words);
        if (label.Length == 0)
        {
            return RouterError.Invalid("'label' is missing or empty. Give the row a label, or delete it.");
        }

        if (label.Length > MaxLabelLength || label.Any(char.IsControl))
        {
            return RouterError.Invalid(
                $"'label' must be a name of up to {MaxLabelLength} printable characters, and is '{Spelling.Shorten(label)}'."
            );
        }

        var level = row["complexity"] is { } given ? TypedText.Number(given) ?? -1 : (double?)null;
        return level is null or 0 or 1 or 2
            ? new Row(prompt, label, row.Source, (float?)level / 2, row["language"])
            : RouterError.Invalid($"'complexity' must be 0, 1 or 2, and is '{Spelling.Shorten(row["complexity"]!)}'.");
    }

    private sealed record Row(string Prompt, string Label, string Source, float? Complexity, string? Language)
    {
        public Example ToExample(string filler) =>
            new(Prompt.Replace(Placeholder, filler, StringComparison.Ordinal), Label, Source, Complexity, Language);
    }
}
