namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>A prompt as the rows of a model that it touches, and how strongly.</summary>
/// <param name="Familiarity">The share of its instruction that the model has seen before, from 0 to 1.</param>
internal readonly record struct ClueVector(List<(int Row, float Value)> Entries, float Familiarity);

/// <summary>The clues that a model knows, and how rare each is.</summary>
/// <param name="rarities">Inverse document frequency, in sixteenths.</param>
internal sealed class Vocabulary(uint[] hashes, byte[] rarities)
{
    /// <summary>Keeps a model of nine types under 2 MB.</summary>
    private const int MaxSize = 120_000;
    private const float UnknownRarity = 9;

    private static readonly float[] KindWeights = [1, 0.7f, 0.6f, 0.35f];

    private readonly Dictionary<uint, int> _rows = Index(hashes);

    public uint[] Hashes => hashes;

    public byte[] Rarities => rarities;

    public static Vocabulary From(IReadOnlyCollection<List<Clue>> prompts)
    {
        // A clue seen once says little, unless there is little data.
        var least = prompts.Count < 500 ? 1 : 2;
        var kept = prompts
            .SelectMany(clues => clues.Select(clue => clue.Hash).Distinct())
            .CountBy(hash => hash)
            .Where(entry => entry.Value >= least)
            .OrderByDescending(entry => entry.Value)
            .ThenBy(entry => entry.Key)
            .Take(MaxSize)
            .ToList();
        return new(
            [.. kept.Select(entry => entry.Key)],
            [.. kept.Select(entry => (byte)(16 * (1 + Math.Log((double)prompts.Count / entry.Value))))]
        );
    }

    public ClueVector Weigh(List<Clue> clues)
    {
        var entries = new List<(int Row, float Value)>(clues.Count);
        Span<float> squares = stackalloc float[4];
        Span<ClueKind> kinds = new ClueKind[clues.Count];
        var (known, all) = (0f, 0f);
        foreach (var clue in clues)
        {
            // An unknown clue still takes up its share, which is what makes the model unsure of unfamiliar text.
            var isKnown = _rows.TryGetValue(clue.Hash, out var row);
            var value =
                clue.Kind == ClueKind.Signal ? clue.Value
                : isKnown ? rarities[row] / 16f
                : UnknownRarity;
            squares[(int)clue.Kind] += value * value;
            if (clue.Kind is ClueKind.InstructionWords or ClueKind.InstructionLetters)
            {
                (known, all) = (known + (isKnown ? 1 : 0), all + 1);
            }

            if (isKnown)
            {
                kinds[entries.Count] = clue.Kind;
                entries.Add((row, value));
            }
        }

        for (var i = 0; i < entries.Count; i++)
        {
            var norm = kinds[i] == ClueKind.Signal ? 1 : MathF.Sqrt(squares[(int)kinds[i]]);
            entries[i] = (entries[i].Row, entries[i].Value * KindWeights[(int)kinds[i]] / norm);
        }

        return new(entries, all == 0 ? 0 : known / all);
    }

    private static Dictionary<uint, int> Index(uint[] hashes)
    {
        var rows = new Dictionary<uint, int>(hashes.Length);
        for (var row = 0; row < hashes.Length; row++)
        {
            rows[hashes[row]] = row;
        }

        return rows;
    }
}
