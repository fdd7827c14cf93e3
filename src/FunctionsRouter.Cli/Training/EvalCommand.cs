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
        return new Command("eval", "Measures the classifier on labelled prompts, or the learned strategy on outcomes.")
        {
            files,
            model,
            outcomes,
            chart,
        }.Does(async parsed =>
        {
            if (!LocalSettings.Read(null).TryGet(out var settings, out var error))
            {
                return error;
            }

            settings[SettingNames.ClassifierFile] = parsed.GetValue(model) ?? settings[SettingNames.ClassifierFile];
            var installed = new InstalledModel(settings);
            return installed.Fault
                ?? (
                    parsed.GetValue(outcomes) is { } file
                        ? JudgeRouting(file, installed, parsed.GetValue(chart)!)
                        : JudgeClassifier(parsed.GetValue(files)!, installed.Model)
                );
        });
    }

    private static RouterError? JudgeClassifier(string[] files, LinearModel model)
    {
        if (ExampleFiles.Read(files).TryGet(out var examples, out var error))
        {
            AccuracyReport.Print(examples, [.. examples.Select(example => model.Judge(example.Clues))], model.Types, model.Calibration);
        }

        return error;
    }

    private static RouterError? JudgeRouting(string file, InstalledModel installed, string chart)
    {
        if (!OutcomeFile.Read(File.ReadAllBytes(file), new(installed)).Then(TradeOff.Measure).TryGet(out var curve, out var error))
        {
            return error.In(file);
        }

        var best = curve.Models.MaxBy(point => point.Score)!;
        Console.WriteLine($"Learned from {curve.Trained} prompts (every other line), and tried on the other {curve.Tried}.\n");
        Terminal.PrintTable(
            curve
                .Models.OrderByDescending(point => point.Score)
                .Concat(curve.Learned)
                .Select(point =>
                    new[]
                    {
                        point.Name,
                        $"{point.Score:0.000}",
                        $"{1000 * point.Cost:0.00}",
                        $"{point.Score / best.Score:0.0%}",
                        $"{point.Cost / best.Cost:0%}",
                        $"{Math.Round(point.Score - curve.CoinFlipScore(point.Cost), 3) + 0:+0.000;-0.000;0.000}",
                    }
                )
                .Prepend(["POLICY", "SCORE", "USD/1000", "OF BEST'S SCORE", "OF ITS COST", "OVER COIN FLIP"])
        );
        File.WriteAllText(chart, TradeOffChart.Draw(curve));
        Console.WriteLine($"\nA coin flip is the best random mix of single models at the same cost. Wrote {chart}.");
        return null;
    }
}
