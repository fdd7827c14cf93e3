using System.Globalization;

namespace FunctionsRouter.Core.Classification.Evidence;

/// <summary>Phrases that mean the same for routing. <paramref name="Type"/> is null for those that only the trained model weighs.</summary>
internal sealed record PhraseGroup(string Name, string? Type, double Weight)
{
    public uint Hash { get; } = StableHash.Of($"#{Name}");
}

internal enum Place
{
    Instruction,

    /// <summary>In the instruction, after a word such as "about": what the task concerns, and not what it is.</summary>
    Topic,
    Material,
}

internal readonly record struct PhraseHit(PhraseGroup Group, Place Place, Range Span, uint Hash);

/// <summary>The built-in patterns, from lexicon.txt. Matching takes time in proportion to the text, however many there are.</summary>
internal static class Lexicon
{
    public const string TopicGroup = "topic";
    public const string FollowUpGroup = "follow_up";

    private const int ShortestStem = 4;
    private const int LongestStem = 14;

    private static readonly Dictionary<uint, PhraseGroup[]> Phrases = [];
    private static readonly Dictionary<uint, PhraseGroup[]> Stems = [];

    static Lexicon()
    {
        using var reader = new StreamReader(typeof(Lexicon).Assembly.GetManifestResourceStream("lexicon.txt")!);
        PhraseGroup? group = null;
        while (reader.ReadLine() is { } line)
        {
            if (line.StartsWith('[') && line.Trim('[', ']').Split(' ') is var heading)
            {
                group = heading is [var name, var type, var weight]
                    ? new(name, type, double.Parse(weight, CultureInfo.InvariantCulture))
                    : new(heading[0], null, 0);
            }
            else if (group is not null)
            {
                Array.ForEach(
                    Token.Fold(line).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
                    phrase => Add(phrase, group)
                );
            }
        }
    }

    public static List<PhraseHit> Find(string folded, List<Token> tokens, InstructionSpan instruction)
    {
        var (hits, topicUntil) = (new List<PhraseHit>(), -1);
        void Note(PhraseGroup[] groups, int first, int last, uint hash)
        {
            var start = tokens[first].Start;
            foreach (var group in groups)
            {
                var place =
                    !instruction.Holds(start) ? Place.Material
                    : first <= topicUntil ? Place.Topic
                    : Place.Instruction;
                topicUntil = group.Name == TopicGroup && first >= 2 ? last + 12 : topicUntil;
                if (!hits.Exists(hit => hit.Hash == hash && hit.Group == group && hit.Place == place))
                {
                    hits.Add(new(group, place, start..(tokens[last].Start + tokens[last].Length), hash));
                }
            }
        }

        for (var first = 0; first < tokens.Count; first++)
        {
            topicUntil = folded[tokens[first].Start] is '.' or '\n' or '?' ? -1 : topicUntil;
            var (hash, last) = (tokens[first].Hash, first);
            while (Phrases.TryGetValue(hash, out var groups))
            {
                Note(groups, first, last, hash);
                if (++last == tokens.Count)
                {
                    break;
                }

                hash = StableHash.Pair(hash, tokens[last].Hash);
            }

            hash = StableHash.Seed;
            for (var length = 1; length <= Math.Min(tokens[first].Length, LongestStem); length++)
            {
                hash = StableHash.Add(hash, folded[tokens[first].Start + length - 1]);
                if (length >= ShortestStem && Stems.TryGetValue(hash, out var groups))
                {
                    Note(groups, first, first, hash);
                }
            }
        }

        return hits;
    }

    private static void Add(string phrase, PhraseGroup group)
    {
        var (table, hash) = (phrase.EndsWith('*') ? Stems : Phrases, 0u);
        foreach (var (index, token) in Token.Split(phrase.TrimEnd('*')).Index())
        {
            // Each beginning of a phrase is entered too, so that matching knows when to read on.
            hash = index == 0 ? token.Hash : StableHash.Pair(hash, token.Hash);
            table.TryAdd(hash, []);
        }

        table[hash] = [.. table[hash].Union([group])];
    }
}
