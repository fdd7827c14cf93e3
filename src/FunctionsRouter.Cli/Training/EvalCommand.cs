using System.CommandLine;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Learning;

namespace FunctionsRouter.Cli.Training;

internal static class EvalCommand
{
    public static Command Create()
    {
        var files = ExampleFiles.Argument();
        var model = new Option<string?>("--model")
        {
            Description = "A model made by train. Default: ROUTER_CLASSIFIER, or the built-in one.",
            HelpName = "FILE",
        };
        var outcomes = new Option<string?>("--outcomes")
        {
            Description = "Judge the learned strategy instead, on JSON Lines of {prompt, scores, costs}.",
            HelpName = "FILE",
        };
        var chart = new Option<string>("--svg")
        {
            Description = "Where the chart of --outcomes goes.",
            HelpName = "FILE",
            DefaultValueFactory = _ => "outcomes.svg",
        };
        const string summary = "Measures the classifier on labelled prompts, or the learned strategy on outcomes.";
        var command = new Command("eval", summary) { files, model, outcomes, chart };
        return command.Does(async parsed =>
            Evaluate(parsed.GetValue(files)!, parsed.GetValue(model), parsed.GetValue(outcomes), parsed.GetValue(chart)!)
        );
    }

    private static RouterError? Evaluate(string[] files, string? modelFile, string? outcomes, string chart)
    {
        if (!LocalSettings.Read(null).TryGet(out var settings, out var error))
        {
            return error;
        }

        settings[SettingNames.ClassifierFile] = modelFile ?? settings[SettingNames.ClassifierFile];
        var installed = new InstalledClassifier(settings);
        if (installed.Fault is { } fault)
        {
            return fault;
        }

        return outcomes is null ? JudgeClassifier(files, installed.Model) : JudgeRouting(outcomes, installed, chart);
    }

    private static RouterError? JudgeClassifier(string[] files, LinearModel model)
    {
        if (ExampleFiles.Read(files).TryGet(out var examples, out var error))
        {
            AccuracyReport.Print(examples, [.. examples.Select(example => model.Judge(example.Features))], model.Types, model.Calibration);
        }

        return error;
    }

    private static RouterError? JudgeRouting(string file, InstalledClassifier installed, string chart)
    {
        if (!OutcomeFile.Read(File.ReadAllBytes(file), new(installed)).Then(TradeOff.Measure).TryGet(out var curve, out var error))
        {
            return error.In(file);
        }

        Console.WriteLine($"Learned from {curve.Trained} prompts (every other line), and tried on the other {curve.Tried}.\n");
        var rows = curve.Models.OrderByDescending(point => point.Score).Concat(curve.Learned).Select(point => Row(point, curve));
        Terminal.PrintTable([
            ["POLICY", "SCORE", "USD/1000", "OF BEST'S SCORE", "OF ITS COST", "OVER COIN FLIP"],
            .. rows,
        ]);
        File.WriteAllText(chart, TradeOffChart.Draw(curve));
        Console.WriteLine($"\nA coin flip is the best random mix of single models at the same cost. Wrote {chart}.");
        return null;
    }

    private static string[] Row(PolicyPoint point, TradeOff curve)
    {
        var best = curve.Models.MaxBy(model => model.Score)!;
        // Adding zero takes the sign off a negative zero.
        var gain = Math.Round(point.Score - curve.CoinFlipScore(point.Cost), 3) + 0;
        return
        [
            point.Name,
            $"{point.Score:0.000}",
            $"{1000 * point.Cost:0.00}",
            $"{point.Score / best.Score:0.0%}",
            $"{point.Cost / best.Cost:0%}",
            $"{gain:+0.000;-0.000;0.000}",
        ];
    }
}
