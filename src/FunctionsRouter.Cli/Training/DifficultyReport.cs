using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Planning.Strategies;

namespace FunctionsRouter.Cli.Training;

/// <summary>Prints how well estimates of difficulty order prompts, and where `balanced` would send them, given two models.</summary>
internal static class DifficultyReport
{
    private const double UsualSensitivity = 0.5;
    private const int MaxListedSources = 50;

    public static void Print(List<EstimatedExample> examples)
    {
        var scored = examples.FindAll(example => example.Row.Scores is not null);
        if (AdvantageCurve.Of(scored) is { } curve)
        {
            PrintSources(scored, curve);
            PrintSensitivities(scored, curve);
        }
        else if (scored.Count > 0)
        {
            Console.WriteLine("\nThe strong models score no higher than the weak ones, so there is no advantage to keep.");
        }

        if (scored.Count < examples.Count)
        {
            PrintLevels(examples.FindAll(example => example.Row.Scores is null));
        }
    }

    private static void PrintSources(List<EstimatedExample> scored, AdvantageCurve curve)
    {
        static string[] Row(string name, List<EstimatedExample> rows) =>
            [name, $"{rows.Count}", $"{AdvantageCurve.Of(rows)?.Area:0.000}", $"{ShareSent(rows, UsualSensitivity):0%}"];

        var byLength = scored.ConvertAll(example => example with { Estimate = example.Row.Length });
        Console.WriteLine(
            $"\nAPGR: {curve.Area:0.000} over all prompts, and {AdvantageCurve.AreaWithinSources(scored):0.000} within a source."
        );
        Console.WriteLine(
            $"A coin gets 0.500. Length alone gets {AdvantageCurve.Of(byLength)?.Area:0.000} and {AdvantageCurve.AreaWithinSources(byLength):0.000}.\n"
        );
        Terminal.PrintTable([
            ["SOURCE", "PROMPTS", "APGR", "TO STRONG"],
            Row("all", scored),
            .. BySource(scored).Select(source => Row(source.Key, [.. source])),
        ]);
    }

    private static void PrintSensitivities(List<EstimatedExample> scored, AdvantageCurve curve)
    {
        var rows =
            from tenths in Enumerable.Range(0, 11)
            let sent = ShareSent(scored, tenths / 10d)
            select new[] { $"{tenths / 10d:0.0}", $"{sent:0%}", $"{curve.KeptAt(sent):0%}" };
        Console.WriteLine();
        Terminal.PrintTable(rows.Prepend(["COST SENSITIVITY", "TO STRONG", "ADVANTAGE KEPT"]));
    }

    private static void PrintLevels(List<EstimatedExample> levelled)
    {
        static string Cell(List<EstimatedExample> rows) =>
            rows.Count == 0 ? "-" : $"{ShareSent(rows, UsualSensitivity):0%} of {rows.Count}";
        static string[] Row(string name, IEnumerable<EstimatedExample> rows) =>
            [name, .. DifficultyModel.LevelNames.Select(level => Cell([.. rows.Where(example => example.Row.Example.Label == level)]))];

        Console.WriteLine("\nPrompts with a complexity: the share that goes to the strong model\n");
        Terminal.PrintTable([
            ["SOURCE", "EASY", "ORDINARY", "HARD"],
            Row("all", levelled),
            .. BySource(levelled).Select(source => Row(source.Key, source)),
        ]);
    }

    private static IEnumerable<IGrouping<string, EstimatedExample>> BySource(List<EstimatedExample> examples) =>
        examples
            .GroupBy(example => example.Row.Example.Source)
            .OrderBy(source => source.Key, StringComparer.Ordinal)
            .Take(MaxListedSources);

    private static double ShareSent(List<EstimatedExample> examples, double sensitivity) =>
        examples.Average(example => QualityLadder.Demand(example.Estimate, sensitivity) > 0.5 ? 1 : 0);
}
