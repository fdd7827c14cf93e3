using System.CommandLine;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Cli.Training;

internal static class TrainCommand
{
    public static Command Create()
    {
        var files = ExampleFiles.Argument();
        var difficulty = DifficultyFiles.Option();
        var output = new Option<string?>("--out")
        {
            Description = "Where the model goes. Default: classifier.bin, or difficulty.bin.",
            HelpName = "FILE",
        };
        var command = new Command("train", "Trains a classifier, or the difficulty estimate. The same files give the same model.")
        {
            files,
            difficulty,
            output,
        };
        return command.Does(async parsed =>
            parsed.GetValue(difficulty)
                ? DifficultyCommands.Train(parsed.GetValue(files)!, parsed.GetValue(output) ?? "difficulty.bin")
                : Train(parsed.GetValue(files)!, parsed.GetValue(output) ?? "classifier.bin")
        );
    }

    public static void ShowProgress(int done, int all) => Console.Error.WriteLine($"Validating: {done} of {all}");

    /// <summary>An earlier model is replaced only by a whole one.</summary>
    public static void Save(string path, string setting, Action<Stream> write)
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var partial = Path.Combine(folder.FullName, Path.GetRandomFileName());
        write(File.Create(partial));
        File.Move(partial, path, overwrite: true);
        Console.WriteLine($"\nWrote {path} ({new FileInfo(path).Length / 1024} KB). Set {setting} to it to use it.");
    }

    private static RouterError? Train(string[] files, string path)
    {
        if (!ExampleFiles.Read(files).TryGet(out var examples, out var error))
        {
            return error;
        }

        List<string> types = [.. examples.Select(example => example.Label).Distinct().Order(StringComparer.Ordinal)];
        if (types.Count < 2)
        {
            return RouterError.Invalid("Training needs examples of at least two labels.");
        }

        Console.WriteLine($"Read {examples.Count} examples of {types.Count} types.");
        foreach (var (label, _) in examples.CountBy(example => example.Label).Where(label => label.Value == 1))
        {
            Console.Error.WriteLine($"Warning: only one row has the label '{label}'. Is it misspelt?");
        }

        var opinions = CrossValidation.Run(examples, types, ShowProgress);
        var calibration = Calibration.Fit(examples, opinions, types);
        Console.WriteLine(
            CrossValidation.CanLeaveOutSources(examples)
                ? "\nEach prompt was judged by a model that saw nothing of its source."
                : "\nSome type has only one source, so the rows were split five ways instead. Such figures flatter."
        );
        AccuracyReport.Print(examples, opinions, types, calibration);

        var model = Trainer.Fit(examples, types) with { Calibration = calibration };
        Save(path, SettingNames.ClassifierFile, target => ModelFile.Write(model, target));
        return null;
    }
}
