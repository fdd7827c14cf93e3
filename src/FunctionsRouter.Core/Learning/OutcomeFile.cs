using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Learning;

/// <summary>How several models did on one prompt, by model id.</summary>
internal sealed record PromptOutcomes(byte[] Sketch, IReadOnlyDictionary<string, Observation> ByModel);

/// <summary>Reads JSON Lines of {prompt, scores, costs}.</summary>
internal static class OutcomeFile
{
    public static Result<List<PromptOutcomes>> Read(ReadOnlySpan<byte> file, LocalClassifier classifier) =>
        JsonLines.Read<PromptOutcomes>(
            file,
            row =>
            {
                var (prompt, scores, costs) = (row.Field("prompt").Text(), row.Field("scores"), row.Field("costs"));
                if (string.IsNullOrWhiteSpace(prompt))
                {
                    return RouterError.Invalid("'prompt' must be text.");
                }

                if (
                    !scores.Fields().Any()
                    || scores.Fields().Any(score => score.Value.Exists() && score.Value.Number() is not (>= 0 and <= 1))
                )
                {
                    return RouterError.Invalid("'scores' must give each model's id a number from 0 to 1.");
                }

                if (
                    costs.Exists()
                    && (
                        !costs.IsObject()
                        || costs.Fields().Any(cost => cost.Value.Exists() && cost.Value.Number() is not (>= 0 and <= 10_000))
                    )
                )
                {
                    return RouterError.Invalid("'costs' must give each model's id its cost in USD, from 0 to 10000.");
                }

                var sketch = classifier.Classify(new PromptEvidence(prompt)).Sketch!;
                return new PromptOutcomes(
                    sketch,
                    scores
                        .Fields()
                        .Where(score => score.Value.Exists())
                        .DistinctBy(score => score.Name)
                        .ToDictionary(
                            score => score.Name,
                            score => new Observation(sketch, score.Value.Number()!.Value, costs.Field(score.Name).Number())
                        )
                );
            }
        );
}
