using Fastenshtein;

namespace FunctionsRouter.Core.Errors;

/// <summary>Compares names as people type them, and finds the one they meant.</summary>
internal static class Spelling
{
    private const int MaxListed = 20;

    /// <summary>True for <c>top_k</c>, <c>TOP_K</c>, <c>topK</c> and <c>top-k</c>.</summary>
    public static bool Same(string name, string typed) => name == typed || Fold(name) == Fold(typed);

    /// <summary>The same, or one slip away after the first letter.</summary>
    public static bool Nearly(string name, string typed) =>
        Math.Abs(name.Length - typed.Length) <= 3
        && name[0] == char.ToLowerInvariant(typed[0])
        && Levenshtein.Distance(Fold(name), Fold(typed)) <= 1;

    public static string Suggest(string typed, IEnumerable<string> names)
    {
        var known = names.ToList();
        var folded = Fold(Shorten(typed));
        var nearest = known.MinBy(name => Levenshtein.Distance(Fold(name), folded));
        return nearest is null ? "None is defined."
            : Levenshtein.Distance(Fold(nearest), folded) <= Math.Max(2, folded.Length / 3) ? $"Did you mean '{nearest}'?"
            : $"Use one of: {string.Join(", ", known.Take(MaxListed))}{(known.Count > MaxListed ? ", ..." : ".")}";
    }

    /// <summary>Keeps quoted input to one short line.</summary>
    public static string Shorten(string text, int length = 80)
    {
        var kept = text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "...";
        return kept.Any(char.IsControl) ? string.Concat(kept.Select(c => char.IsControl(c) ? ' ' : c)) : kept;
    }

    public static string Fold(string name) => string.Concat(name.Where(c => c is not ('_' or '-' or ' '))).ToLowerInvariant();
}
