using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>Clues of one kind are scaled together, so that long material cannot drown a short instruction.</summary>
internal enum ClueKind : byte
{
    InstructionWords,
    InstructionLetters,
    MaterialWords,
    Signal,
}

/// <summary>One feature of the trained model. Changing how they are made means training again.</summary>
internal readonly record struct Clue(uint Hash, ClueKind Kind, float Value = 1)
{
    private const uint Opening = 1,
        Letters = 2,
        Bias = 3,
        Measure = 4;

    public static List<Clue> In(PromptEvidence prompt)
    {
        var tokens = prompt.Tokens;
        var (clues, seen) = (new List<Clue>(4 * tokens.Count + 128), new HashSet<uint>(4 * tokens.Count + 128));
        void Add(uint hash, ClueKind kind, float value = 1)
        {
            if (value > 0 && seen.Add(hash + (uint)kind))
            {
                clues.Add(new(hash, kind, value));
            }
        }

        for (var i = 0; i < tokens.Count; i++)
        {
            var token = tokens[i];
            var kind = prompt.Instruction.Holds(token.Start) ? ClueKind.InstructionWords : ClueKind.MaterialWords;
            Add(token.Hash, kind);
            Add(StableHash.Pair(i == 0 ? Opening : tokens[i - 1].Hash, token.Hash), kind);

            // Runs of four letters carry over between forms of a word, typing errors and related languages.
            var word =
                kind == ClueKind.InstructionWords && token is { IsWord: true, Length: >= 4 }
                    ? prompt.Folded.AsSpan(token.Start, Math.Min(token.Length, 16))
                    : [];
            for (var at = 0; at + 4 <= word.Length; at++)
            {
                Add(StableHash.Of(word.Slice(at, 4), StableHash.Pair(Letters, at == 0 ? Opening : 0)), ClueKind.InstructionLetters);
            }
        }

        foreach (var hit in prompt.Hits)
        {
            // The first, second and third phrase of a group are clues of their own.
            var (hash, count) = (StableHash.Pair(hit.Group.Hash, (uint)hit.Place), 0u);
            while (count < 2 && seen.Contains(StableHash.Pair(hash, count) + (uint)ClueKind.Signal))
            {
                count++;
            }

            Add(StableHash.Pair(hash, count), ClueKind.Signal, hit.Place == Place.Instruction ? 1 : 0.5f);
        }

        for (var i = 0u; i < Shape.Count; i++)
        {
            Add(StableHash.Pair(Measure, i), ClueKind.Signal, prompt.Shape[i]);
        }

        Add(Bias, ClueKind.Signal);
        return clues;
    }
}
