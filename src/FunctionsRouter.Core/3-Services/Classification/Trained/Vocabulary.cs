using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>A prompt as the rows of a model that it touches, and how strongly.</summary>
/// <param name="Familiarity">The share of its instruction that the model has seen before, from 0 to 1.</param>
internal readonly record struct ClueVector(List<(int Row, float Value)> Entries, float Familiarity);

/// <summary>The features that a model knows, and how rare each is.</summary>
/// <param name="rarities">Inverse document frequency, in sixteenths.</param>
internal sealed class Vocabulary(uint[] hashes, byte[] rarities)
{
    /// <summary>Keeps a model of nine types under 2 MB.</summary>
    public const int UsualSize = 120_000;
    private const float UnknownRarity = 9;

    private static readonly float[] KindWeights = [1, 0.7f, 0.6f, 0.35f];

    private readonly RowIndex _rows = new(hashes);

    public uint[] Hashes => hashes;

    public byte[] Rarities => rarities;

    public static Vocabulary From(IReadOnlyCollection<List<TextFeature>> prompts, int maxSize)
    {
        // A clue seen once says little, unless there is little data.
        var least = prompts.Count < 500 ? 1 : 2;
        var kept = prompts
            .SelectMany(features => features.Select(feature => feature.Hash).Distinct())
            .CountBy(hash => hash)
            .Where(entry => entry.Value >= least)
            .OrderByDescending(entry => entry.Value)
            .ThenBy(entry => entry.Key)
            .Take(maxSize)
            .ToList();
        return new(
            [.. kept.Select(entry => entry.Key)],
            [.. kept.Select(entry => (byte)(16 * (1 + Math.Log((double)prompts.Count / entry.Value))))]
        );
    }

    public ClueVector Weigh(List<TextFeature> features)
    {
        var entries = new List<(int Row, float Value)>(features.Count);
        Span<float> squares = stackalloc float[4];
        Span<TextFeatureKind> kinds = new TextFeatureKind[features.Count];
        var (known, all) = (0f, 0f);
        foreach (var feature in features)
        {
            // An unknown clue still takes up its share, which is what makes the model unsure of unfamiliar text.
            var isKnown = _rows.TryFind(feature.Hash, out var row);
            var value =
                feature.Kind == TextFeatureKind.Signal ? feature.Value
                : isKnown ? rarities[row] / 16f
                : UnknownRarity;
            squares[(int)feature.Kind] += value * value;
            if (feature.Kind is TextFeatureKind.InstructionWords or TextFeatureKind.InstructionLetters)
            {
                (known, all) = (known + (isKnown ? 1 : 0), all + 1);
            }

            if (isKnown)
            {
                kinds[entries.Count] = feature.Kind;
                entries.Add((row, value));
            }
        }

        for (var i = 0; i < entries.Count; i++)
        {
            var norm = kinds[i] == TextFeatureKind.Signal ? 1 : MathF.Sqrt(squares[(int)kinds[i]]);
            entries[i] = (entries[i].Row, entries[i].Value * KindWeights[(int)kinds[i]] / norm);
        }

        return new(entries, all == 0 ? 0 : known / all);
    }
}
