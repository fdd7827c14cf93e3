using FunctionsRouter.Core.Classification.Trained;

namespace FunctionsRouter.Cli.Training;

/// <summary>Prints accuracy, a confusion matrix and calibration.</summary>
internal static class AccuracyReport
{
    private const double Confident = 0.8;
    private const int MaxListedSources = 50;
    private const int ColumnWidth = 7;
    private const char LastLatinLetter = '\u024F';

    public static void Print(IReadOnlyList<Example> examples, TypeScores[] opinions, IReadOnlyList<string> types, Calibration calibration)
    {
        var verdicts = examples
            .Zip(opinions, (example, opinion) => new Verdict(example, types[opinion.Best], calibration.Probabilities(opinion).Max()))
            .ToList();
        Console.WriteLine($"\nAccuracy: {ShareRight(verdicts)} of {verdicts.Count} prompts");
        PrintGroups(verdicts);
        PrintConfusion(verdicts, types);
        PrintCalibration(verdicts);
    }

    private static void PrintGroups(List<Verdict> verdicts)
    {
        List<string[]> rows =
        [
            ["", "PROMPTS", "RIGHT", $"CONFIDENCE {Confident}+", "OF THOSE RIGHT"],
            Summary("all", verdicts),
        ];
        foreach (var nameOf in (Func<Example, string>[])[LanguageOf, example => $"source: {example.Source}"])
        {
            var groups = verdicts.GroupBy(verdict => nameOf(verdict.Example)).OrderBy(group => group.Key, StringComparer.Ordinal).ToList();
            if (groups.Count is > 1 and <= MaxListedSources)
            {
                rows.AddRange(groups.Select(group => Summary(group.Key, [.. group])));
            }
        }

        Terminal.PrintTable(rows);
    }

    private static void PrintConfusion(List<Verdict> verdicts, IReadOnlyList<string> types)
    {
        List<string[]> rows =
        [
            ["", .. types.Select(type => type[..Math.Min(ColumnWidth, type.Length)]), "RIGHT"],
        ];
        foreach (var label in verdicts.GroupBy(verdict => verdict.Example.Label).OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            rows.Add([label.Key, .. types.Select(type => $"{label.Count(verdict => verdict.Predicted == type)}"), ShareRight([.. label])]);
        }

        Console.WriteLine("\nConfusion matrix: the label in each row, the prediction in each column");
        Terminal.PrintTable(rows);
    }

    private static void PrintCalibration(List<Verdict> verdicts)
    {
        var tenths = verdicts.GroupBy(verdict => Math.Min(9, (int)(verdict.Confidence * 10))).OrderBy(tenth => tenth.Key);
        var rows = tenths.Select(tenth =>
            new[] { $"{tenth.Key / 10d:0.0} to {(tenth.Key + 1) / 10d:0.0}", $"{tenth.Count()}", ShareRight([.. tenth]) }
        );
        Console.WriteLine("\nCalibration: how often each level of confidence is right");
        Terminal.PrintTable(rows.Prepend(["CONFIDENCE", "PROMPTS", "RIGHT"]));
    }

    private static string LanguageOf(Example example) =>
        example.Language switch
        {
            "en" => "language: en",
            not null => "language: other",
            null when example.Prompt.Count(c => c > LastLatinLetter && char.IsLetter(c)) > example.Prompt.Length / 10 =>
                "language: not stated, other script",
            null => "language: not stated, Latin script",
        };

    private static string[] Summary(string name, List<Verdict> verdicts)
    {
        var confident = verdicts.FindAll(verdict => verdict.Confidence >= Confident);
        return [name, $"{verdicts.Count}", ShareRight(verdicts), $"{(double)confident.Count / verdicts.Count:0.0%}", ShareRight(confident)];
    }

    private static string ShareRight(List<Verdict> verdicts) =>
        verdicts.Count == 0 ? "-" : $"{verdicts.Average(verdict => verdict.Predicted == verdict.Example.Label ? 1 : 0):0.0%}";

    private sealed record Verdict(Example Example, string Predicted, float Confidence);
}
