using FunctionsRouter.Core.Classification.Trained;

namespace FunctionsRouter.Cli.Training;

/// <summary>Prints accuracy, a confusion matrix and calibration.</summary>
internal static class AccuracyReport
{
    private const double Confident = 0.8;

    public static void Print(IReadOnlyList<Example> examples, Opinion[] opinions, IReadOnlyList<string> types, Calibration calibration)
    {
        var all = examples
            .Zip(opinions, (example, opinion) => new Verdict(example, types[opinion.Best], calibration.Probabilities(opinion).Max()))
            .ToList();
        var labelled = all.Where(verdict => verdict.Example.Language is not null).ToList();
        (string, List<Verdict>)[] wholes =
        [
            ("all", all),
            ("language: not stated", labelled.Count == 0 ? [] : all.FindAll(verdict => verdict.Example.Language is null)),
            ("language: en", labelled.FindAll(verdict => verdict.Example.Language == "en")),
            ("language: other", labelled.FindAll(verdict => verdict.Example.Language != "en")),
        ];
        var sources = all.GroupBy(verdict => verdict.Example.Source).Select(source => ($"source: {source.Key}", source.ToList())).ToList();
        Console.WriteLine($"\nAccuracy: {Share(all, verdict => verdict.IsRight)} of {all.Count} prompts");
        Terminal.PrintTable(
            wholes
                .Concat(sources.Count is > 1 and <= 50 ? sources : [])
                .Where(group => group.Item2.Count > 0)
                .Select(group => Summary(group.Item1, group.Item2))
                .Prepend(["", "PROMPTS", "RIGHT", $"CONFIDENCE {Confident}+", "OF THOSE RIGHT"])
        );

        Console.WriteLine("\nConfusion matrix: the label in each row, the prediction in each column");
        Terminal.PrintTable(
            all.GroupBy(verdict => verdict.Example.Label)
                .OrderBy(row => row.Key, StringComparer.Ordinal)
                .Select(row =>
                    (string[])
                        [
                            row.Key,
                            .. types.Select(type => $"{row.Count(verdict => verdict.Predicted == type)}"),
                            Share([.. row], verdict => verdict.IsRight),
                        ]
                )
                .Prepend(["", .. types.Select(type => type[..Math.Min(7, type.Length)]), "RIGHT"])
        );

        Console.WriteLine("\nCalibration: how often each level of confidence is right");
        Terminal.PrintTable(
            all.GroupBy(verdict => Math.Min(9, (int)(verdict.Confidence * 10)))
                .OrderBy(bin => bin.Key)
                .Select(bin =>
                    new[]
                    {
                        $"{bin.Key / 10d:0.0} to {(bin.Key + 1) / 10d:0.0}",
                        $"{bin.Count()}",
                        Share([.. bin], verdict => verdict.IsRight),
                    }
                )
                .Prepend(["CONFIDENCE", "PROMPTS", "RIGHT"])
        );
    }

    private static string[] Summary(string name, List<Verdict> verdicts) =>
        [
            name,
            $"{verdicts.Count}",
            Share(verdicts, verdict => verdict.IsRight),
            Share(verdicts, verdict => verdict.Confidence >= Confident),
            Share(verdicts.FindAll(verdict => verdict.Confidence >= Confident), verdict => verdict.IsRight),
        ];

    private static string Share(List<Verdict> verdicts, Func<Verdict, bool> counts) =>
        verdicts.Count == 0 ? "-" : $"{(double)verdicts.Count(counts) / verdicts.Count:0.0%}";

    private sealed record Verdict(Example Example, string Predicted, float Confidence)
    {
        public bool IsRight => Predicted == Example.Label;
    }
}
