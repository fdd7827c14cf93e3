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
        var (prompt, scores, costs) = (row.Field("prompt").Text(), row.Field("scores"), row.Field("costs"));
        if (string.IsNullOrWhiteSpace(prompt))
        {
            return RouterError.Invalid("'prompt' must be text.");
        }

        if (!scores.Fields().Any() || !HoldsNumbersUpTo(1, scores))
        {
            return RouterError.Invalid("'scores' must give each model's id a number from 0 to 1.");
        }

        if (costs.Exists() && !HoldsNumbersUpTo(MaxCostUsd, costs))
        {
            return RouterError.Invalid($"'costs' must give each model's id its cost in USD, from 0 to {MaxCostUsd}.");
        }

        var features = classifier.Classify(new PromptEvidence(prompt)).Features!;
        Observation Observe(JsonProperty score) => new(features, score.Value.Number()!.Value, costs.Field(score.Name).Number());
        var scored = scores.Fields().Where(score => score.Value.Exists()).DistinctBy(score => score.Name);
        return new PromptOutcomes(features, scored.ToDictionary(score => score.Name, Observe));
    }

    private static bool HoldsNumbersUpTo(double max, JsonElement map) =>
        map.IsObject() && map.Fields().All(field => !field.Value.Exists() || field.Value.Number() is >= 0 and var number && number <= max);
}
