using System.Text;
using FunctionsRouter.Core.Classification.Evidence;

namespace FunctionsRouter.Core.Documents;

/// <summary>Shortens a text without a model, by keeping its best sentences in their order.</summary>
internal sealed class SentencePicker
{
    private const int StemLength = 6;
    private const int Iterations = 12;
    private const double Damping = 0.85;
    private const double WeightOfAsides = 0.3;
    private const double WeightOfRarity = 0.1;
    private const string Gap = "[...] ";

    private readonly string _text;
    private readonly List<Range> _sentences;
    private readonly int[][] _terms;
    private readonly double[] _rarity;
    private readonly double[] _asked;

    /// <param name="instruction">Its words make a sentence count for more, those of its first and last sentence most.</param>
    public SentencePicker(string text, string instruction, int longestSentence)
    {
        var ids = new Dictionary<uint, int>();
        int IdOf(uint hash) => ids.TryAdd(hash, ids.Count) ? ids.Count - 1 : ids[hash];

        var folded = Token.Fold(text);
        _text = text;
        _sentences = Passages.Sentences(text, Math.Clamp(longestSentence, 40, 400));
        _terms = [.. _sentences.Select(range => Terms(folded[range]).Select(term => IdOf(term.Hash)).Distinct().ToArray())];

        var counts = new int[ids.Count];
        foreach (var term in _terms.SelectMany(terms => terms))
        {
            counts[term]++;
        }

        _rarity = Array.ConvertAll(counts, count => Math.Log((_sentences.Count + 1d) / count));
        _asked = new double[ids.Count];
        var core = InstructionSpan.In(instruction);
        foreach (var (hash, start) in Terms(Token.Fold(instruction)).Where(term => ids.ContainsKey(term.Hash)))
        {
            _asked[ids[hash]] = Math.Max(_asked[ids[hash]], core.Holds(start) ? 1 : WeightOfAsides);
        }
    }

    /// <summary>Sentences that share rare words with the instruction, and after them those with rare words of their own.</summary>
    public string ByTfIdf(int length)
    {
        double Score(int[] terms) => terms.Length == 0 ? 0 : Relevance(terms) + WeightOfRarity * terms.Average(term => _rarity[term]);
        return Keep(length, Array.ConvertAll(_terms, Score));
    }

    /// <summary>
    /// Sentences most like the others, leaning towards the instruction. Rank flows through shared words,
    /// which gives the similarity graph's result without comparing every pair of sentences.
    /// </summary>
    public string ByTextRank(int length)
    {
        var start = Array.ConvertAll(_terms, terms => 1 + Relevance(terms));
        var rank = start.ToArray();
        var weights = Array.ConvertAll(_terms, terms => 1e-9 + terms.Sum(term => _rarity[term]));
        var sharers = Array.ConvertAll(_rarity, rarity => (_sentences.Count + 1) / Math.Exp(rarity));
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var flow = new double[_rarity.Length];
            for (var i = 0; i < rank.Length; i++)
            {
                foreach (var term in _terms[i])
                {
                    flow[term] += rank[i] * _rarity[term] / weights[i];
                }
            }

            // A word that occurs in only one sentence links it to no other, so it passes on no rank.
            for (var i = 0; i < rank.Length; i++)
            {
                var inflow = _terms[i].Sum(term => sharers[term] < 1.5 ? 0 : flow[term] / sharers[term]);
                rank[i] = (1 - Damping) * start[i] + Damping * inflow;
            }
        }

        return Keep(length, rank);
    }

    private double Relevance(int[] terms) => terms.Sum(term => _asked[term] * _rarity[term] * _rarity[term]) / Math.Sqrt(terms.Length + 10);

    private string Keep(int length, double[] scores)
    {
        var kept = new List<int>();
        var seen = new HashSet<string>();
        foreach (var index in Enumerable.Range(0, scores.Length).OrderByDescending(index => scores[index]))
        {
            var size = _text.AsSpan(_sentences[index]).Length + Gap.Length;
            if (size <= length && seen.Add(_text[_sentences[index]]))
            {
                kept.Add(index);
                length -= size;
            }
        }

        var result = new StringBuilder();
        var previous = -1;
        foreach (var index in kept.Order())
        {
            result.Append(index == previous + 1 ? "" : Gap).Append(_text.AsSpan(_sentences[index]));
            previous = index;
        }

        return result.ToString();
    }

    private static IEnumerable<(uint Hash, int Start)> Terms(string folded) =>
        Token
            .Split(folded)
            .Where(token => char.IsLetterOrDigit(folded[token.Start]))
            .Select(token => (StableHash.Of(folded.AsSpan(token.Start, Math.Min(token.Length, StemLength))), token.Start));
}
