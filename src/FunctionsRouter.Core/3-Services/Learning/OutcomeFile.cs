using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Learning;

/// <summary>How several models did on one prompt, by model id.</summary>
internal sealed record PromptOutcomes(byte[] Features, IReadOnlyDictionary<string, Observation> ByModel);

/// <summary>Reads JSON Lines of {prompt, scores, costs}.</summary>
internal static class OutcomeFile
{
    private const int MaxCostUsd = 10_000;

    public static Result<List<PromptOutcomes>> Read(ReadOnlySpan<byte> file, LocalClassifier classifier) =>
        JsonLines.Read(file, row => ReadRow(row, classifier));

    private static Result<PromptOutcomes> ReadRow(JsonElement row, LocalClassifier classifier)
    {
        var prompt = row.Field("prompt").Text();
        if (string.IsNullOrWhiteSpace(prompt))
        {
            return RouterError.Invalid("'prompt' must be text.");
        }

        if (!row.Field("scores").Fields().Any())
        {
            return RouterError.Invalid("'scores' must give each model's id a number from 0 to 1.");
        }

        if (
            !NumbersByModel(row, "scores", 1).TryGet(out var scores, out var error)
            || !NumbersByModel(row, "costs", MaxCostUsd).TryGet(out var costs, out error)
        )
        {
            return error;
        }

        var features = classifier.Classify(new PromptEvidence(prompt)).Features!;
        Observation Observe(KeyValuePair<string, double> score) =>
            new(features, score.Value, costs.TryGetValue(score.Key, out var cost) ? cost : null);
        return new PromptOutcomes(features, scores.ToDictionary(score => score.Key, Observe, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>A number may be written as text. A model whose value is null or empty was not tried.</summary>
    private static Result<Dictionary<string, double>> NumbersByModel(JsonElement row, string name, double max)
    {
        var (map, rule) = (row.Field(name), $"'{name}' must give each model's id a number from 0 to {max}");
        if (map.Exists() && !map.IsObject())
        {
            return RouterError.Invalid($"{rule}.");
        }

        var numbers = new Dictionary<string, double>(StringComparer.OrdinalIgnoreCase);
        foreach (var field in map.Fields().Where(field => !string.IsNullOrWhiteSpace($"{field.Value}")))
        {
            if (TypedText.Number($"{field.Value}") is not (>= 0 and var number) || number > max)
            {
                return RouterError.Invalid($"{rule}, and {Spelling.Shorten(field.Name)} has '{Spelling.Shorten($"{field.Value}")}'.");
            }

            numbers.TryAdd(field.Name.Trim(), number);
        }

        return numbers;
    }
}
