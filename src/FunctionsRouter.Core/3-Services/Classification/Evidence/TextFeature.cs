namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>Features of one kind are scaled together, so that long material cannot drown a short instruction.</summary>
internal enum TextFeatureKind : byte
{
    InstructionWords,
    InstructionLetters,
    MaterialWords,
    Signal,
}

/// <summary>One feature of the trained models. Changing how they are made means training again.</summary>
internal readonly record struct TextFeature(uint Hash, TextFeatureKind Kind, float Value = 1)
{
    private const uint Opening = 1,
        Letters = 2,
        Bias = 3,
        Measure = 4;

    public static List<TextFeature> In(PromptEvidence prompt)
    {
        var tokens = prompt.Tokens;
        var (features, seen) = (new List<TextFeature>(4 * tokens.Count + 128), new HashSet<uint>(4 * tokens.Count + 128));
        void Add(uint hash, TextFeatureKind kind, float value = 1)
        {
            if (value > 0 && seen.Add(hash + (uint)kind))
            {
                features.Add(new(hash, kind, value));
            }
        }

        for (var i = 0; i < tokens.Count; i++)
        {
            var token = tokens[i];
            var kind = prompt.Instruction.Holds(token.Start) ? TextFeatureKind.InstructionWords : TextFeatureKind.MaterialWords;
            Add(token.Hash, kind);
            Add(StableHash.Pair(i == 0 ? Opening : tokens[i - 1].Hash, token.Hash), kind);

            // Runs of four letters carry over between forms of a word, typing errors and related languages.
            var word =
                kind == TextFeatureKind.InstructionWords && token is { IsWord: true, Length: >= 4 }
                    ? prompt.Folded.AsSpan(token.Start, Math.Min(token.Length, 16))
                    : [];
            for (var at = 0; at + 4 <= word.Length; at++)
            {
                Add(StableHash.Of(word.Slice(at, 4), StableHash.Pair(Letters, at == 0 ? Opening : 0)), TextFeatureKind.InstructionLetters);
            }
        }

        foreach (var hit in prompt.Hits)
        {
            // The first, second and third phrase of a group are features of their own.
            var (hash, count) = (StableHash.Pair(hit.Group.Hash, (uint)hit.Place), 0u);
            while (count < 2 && seen.Contains(StableHash.Pair(hash, count) + (uint)TextFeatureKind.Signal))
            {
                count++;
            }

            Add(StableHash.Pair(hash, count), TextFeatureKind.Signal, hit.Place == Place.Instruction ? 1 : 0.5f);
        }

        for (var i = 0u; i < Shape.Count; i++)
        {
            Add(StableHash.Pair(Measure, i), TextFeatureKind.Signal, prompt.Shape[i]);
        }

        Add(Bias, TextFeatureKind.Signal);
        return features;
    }
}
