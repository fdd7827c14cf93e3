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
            Description = "A model made by train. Default: ROUTER_CLASSIFIER or ROUTER_DIFFICULTY, or else the built-in one.",
            HelpName = "FILE",
        };
        var outcomes = new Option<string?>("--outcomes")
        {
            Description = "Judge the learned strategy instead, on JSON Lines of {prompt, scores, costs}.",
            HelpName = "FILE",
        };
        var difficulty = DifficultyFiles.Option();
        var leaveOut = new Option<bool>("--leave-out")
        {
            Description = "With --difficulty: train on the files, and judge each source by a model that has not seen it.",
        };
        var chart = new Option<string?>("--svg")
        {
            Description = "Where the chart goes. Default: outcomes.svg, or difficulty.svg.",
            HelpName = "FILE",
        };
        const string summary = "Measures the classifier, the difficulty estimate, or the learned strategy.";
        var command = new Command("eval", summary) { files, model, difficulty, leaveOut, outcomes, chart };
        return command.Does(async parsed =>
        {
            var (paths, ofDifficulty, leavesOut) = (parsed.GetValue(files)!, parsed.GetValue(difficulty), parsed.GetValue(leaveOut));
            if (leavesOut && (!ofDifficulty || parsed.GetValue(model) is not null) || ofDifficulty && parsed.GetValue(outcomes) is not null)
            {
                return RouterError.Invalid("--leave-out needs --difficulty and takes no --model, and --difficulty takes no --outcomes.");
            }

            var setting = ofDifficulty ? SettingNames.DifficultyFile : SettingNames.ClassifierFile;
            if (!Install(setting, parsed.GetValue(model)).TryGet(out var installed, out var error))
            {
                return error;
            }

            return ofDifficulty
                    ? DifficultyCommands.Evaluate(
                        paths,
                        leavesOut ? null : installed.Difficulty,
                        parsed.GetValue(chart) ?? "difficulty.svg"
                    )
                : parsed.GetValue(outcomes) is { } file ? JudgeRouting(file, installed, parsed.GetValue(chart) ?? "outcomes.svg")
                : JudgeClassifier(paths, installed.Model);
        });
    }

    private static Result<InstalledClassifier> Install(string setting, string? modelFile)
    {
        if (!LocalSettings.Read(null).TryGet(out var settings, out var error))
        {
            return error;
        }

        settings[setting] = modelFile ?? settings[setting];
        var installed = new InstalledClassifier(settings);
        return installed.Fault is { } fault ? fault : installed;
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
