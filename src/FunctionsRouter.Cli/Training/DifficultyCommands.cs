using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Cli.Training;

/// <summary>What train and eval do with --difficulty.</summary>
internal static class DifficultyCommands
{
    private const int LeastRows = 5;

    public static RouterError? Train(string[] files, string path)
    {
        if (!DifficultyFiles.Read(files).Then(Validate).TryGet(out var trained, out var error))
        {
            return error;
        }

        DifficultyReport.Print(trained.HeldOut);
        TrainCommand.Save(path, SettingNames.DifficultyFile, target => DifficultyFile.Write(trained.Model, target));
        return null;
    }

    /// <param name="model">Null to train on the files themselves, with each source left out in turn.</param>
    public static RouterError? Evaluate(string[] files, DifficultyModel? model, string chart)
    {
        Result<List<EstimatedExample>> Estimate(List<DifficultyExample> rows) =>
            model is null
                ? Validate(rows).Then<List<EstimatedExample>>(trained => trained.HeldOut)
                : rows.ConvertAll(row => new EstimatedExample(row, model.Estimate(new(row.Example.Prompt))));

        if (!DifficultyFiles.Read(files).Then(Estimate).TryGet(out var estimates, out var error))
        {
            return error;
        }

        if (model is not null)
        {
            Console.WriteLine("These figures flatter if the model was trained on these sources. --leave-out avoids that.");
        }

        DifficultyReport.Print(estimates);
        if (AdvantageCurve.Of(estimates) is { } curve)
        {
            File.WriteAllText(chart, AdvantageChart.Draw(curve));
            Console.WriteLine($"\nWrote {chart}.");
        }

        return null;
    }

    private static Result<TrainedDifficulty> Validate(List<DifficultyExample> rows)
    {
        if (rows.Count < LeastRows)
        {
            return RouterError.Invalid($"Training needs at least {LeastRows} rows.");
        }

        Console.WriteLine($"Read {rows.Count} prompts, {rows.Count(row => row.Scores is not null)} of them with scores.");
        var trained = DifficultyTrainer.Train(rows, TrainCommand.ShowProgress);
        Console.WriteLine(
            DifficultyTrainer.CanLeaveOutSources(rows)
                ? "\nEach prompt was judged by a model that saw nothing of its source."
                : "\nThere are too few sources to leave one out, so the rows were split five ways instead. Such figures flatter."
        );
        return trained;
    }
}
