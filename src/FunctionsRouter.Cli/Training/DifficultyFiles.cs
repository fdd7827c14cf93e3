using System.CommandLine;
using FunctionsRouter.Core.Classification.Difficulty;

namespace FunctionsRouter.Cli.Training;

/// <summary>Reads prompts with the scores of weak and strong models, or with a level.</summary>
internal static class DifficultyFiles
{
    public static Option<bool> Option() =>
        new("--difficulty")
        {
            Description =
                "The difficulty estimate of the balanced strategy instead. Rows have prompt, and weak and strong (0 to 1) or complexity.",
        };

    public static Result<List<DifficultyExample>> Read(string[] paths) => TableFiles.Read(paths, ["prompt"], ToExample);

    private static Result<DifficultyExample> ToExample(TableRow row)
    {
        if (row["prompt"] is not { } prompt)
        {
            return RouterError.Invalid("'prompt' is missing or empty.");
        }

        double? Number(string column) => TypedText.Number(row[column] ?? "");
        if ((row["weak"] ?? row["strong"]) is null)
        {
            return Number("complexity") is (0 or 1 or 2) and var level
                ? new DifficultyExample(new(prompt, DifficultyModel.LevelNames[(int)level], row.Source), null)
                : RouterError.Invalid("It needs 'weak' and 'strong', or a 'complexity' of 0, 1 or 2.");
        }

        return (Number("weak"), Number("strong")) is (>= 0 and <= 1 and var weak, >= 0 and <= 1 and var strong)
            ? new DifficultyExample(new(prompt, DifficultyModel.Ordinary, row.Source), new(weak, strong))
            : RouterError.Invalid(
                $"'weak' and 'strong' must be numbers from 0 to 1, and are '{Spelling.Shorten(row["weak"] ?? "")}' and '{Spelling.Shorten(row["strong"] ?? "")}'."
            );
    }
}
