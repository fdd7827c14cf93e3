using FunctionsRouter.Core.Classification.Evidence;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Classification;

/// <summary>The method `pattern`: every phrase that matches adds to its type, and the totals decide.</summary>
internal static class BuiltInPatterns
{
    // Added to the total of all scores, so that a single weak match gives a low confidence.
    private const double Doubt = 0.8;
    private const double ClearMatch = 0.9;

    public static QueryClassification Classify(PromptEvidence prompt)
    {
        var scores = new Dictionary<string, double>
        {
            ["coding"] = 1.5 * prompt.Shape[Shape.Code],
            ["math"] = 2.5 * prompt.Shape[Shape.Formula],
            ["data_analysis"] = 2 * prompt.Shape[Shape.Table],
        };
        foreach (var hits in prompt.Hits.Where(hit => hit.Group.Type is not null).GroupBy(hit => (hit.Group, hit.Place)))
        {
            // Further phrases of one group add less and less, so that pasted material cannot outvote the instruction.
            var (group, place) = hits.Key;
            var strength = group.Weight * (place == Place.Instruction ? 1 : 0.25) * (2 - 1d / hits.Count());
            scores[group.Type!] = scores.GetValueOrDefault(group.Type!) + strength;
        }

        var ranked = scores.Where(entry => entry.Value > 0).OrderByDescending(entry => entry.Value).ToList();
        if (ranked is not [{ Value: >= ClearMatch } best, .. var others])
        {
            return new(QueryTypes.General, 0.3, "No pattern matches clearly, so it counts as general.", MatchedBy.Pattern);
        }

        var cues = prompt.Cues(best.Key) is { Length: > 0 } phrases ? phrases : "its symbols and layout";
        var confidence = best.Value / (best.Value + others.Sum(entry => entry.Value) / 2 + Doubt);
        return new(best.Key, Math.Round(confidence, 3), $"Patterns of {best.Key} match best: {cues}.", MatchedBy.Pattern)
        {
            AlternativeTypes = [.. others.Take(3).Select(entry => entry.Key)],
        };
    }
}
