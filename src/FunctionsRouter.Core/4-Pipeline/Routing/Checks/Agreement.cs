using System.Globalization;
using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Routing;

/// <summary>Whether two answers say the same, judged by their text alone. It is reliable for short answers, and rough for long ones.</summary>
internal static partial class Agreement
{
    private const int ShortAnswerWords = 12;
    private const double SharedWords = 0.5;
    private const int ComparedLength = 20_000;

    // A fraction, a time, a date or a power is one number.
    private const string NumberPattern = @"(?<![\w.])-?([0-9]{1,3}(,[0-9]{3})+|[0-9]+)(\.[0-9]+)?([-/:^][0-9]+)*";
    private static readonly string[] Negations = ["no", "not", "false", "never", "cannot"];
    private static readonly string[] Fillers = ["the", "a", "an", "is", "it", "s", "answer", "of", "that"];

    public static bool Holds(string first, string second)
    {
        (first, second) = (Plain(first), Plain(second));
        var (firstJson, secondJson) = (JsonText.ParseOrNothing(first), JsonText.ParseOrNothing(second));
        if (firstJson.IsObject() && secondJson.IsObject() || firstJson.IsArray() && secondJson.IsArray())
        {
            return JsonElement.DeepEquals(firstJson, secondJson);
        }

        if (ChoiceOf(first) is { } choice && ChoiceOf(second) is { } otherChoice)
        {
            return choice == otherChoice;
        }

        var (words, otherWords) = (WordsOf(first), WordsOf(second));
        var (fewer, more) = words.Count <= otherWords.Count ? (words, otherWords) : (otherWords, words);
        var oneDenies = fewer.Overlaps(Negations) != more.Overlaps(Negations);
        if (oneDenies && more.Count <= ShortAnswerWords || DifferInOneFact(first, second))
        {
            return false;
        }

        if (ResultOf(first) is { } result && ResultOf(second) is { } otherResult)
        {
            return AreSame(result, otherResult);
        }

        if (fewer.Count > ShortAnswerWords)
        {
            return fewer.Count(more.Contains) >= SharedWords * more.Count;
        }

        return fewer.Count == 0 ? first.Trim() == second.Trim() : fewer.IsSubsetOf(more) && !oneDenies;
    }

    private static string Plain(string answer) => Excerpt.Of(answer, ComparedLength).Replace('\u2212', '-').Replace('\u2019', '\'');

    /// <summary>The same wording around another number, name or sign is another answer, however much else is shared.</summary>
    private static bool DifferInOneFact(string first, string second)
    {
        var (parts, otherParts) = (Part().Matches(first), Part().Matches(second));
        return parts.Count == otherParts.Count
            && parts.Zip(otherParts).Where(pair => !AreSame(pair.First.Value, pair.Second.Value)).Take(2).ToList() is [var (one, other)]
            && one.Groups["fact"].Success
            && other.Groups["fact"].Success;
    }

    private static bool AreSame(string first, string second) =>
        first.Equals(second, StringComparison.OrdinalIgnoreCase) || ValueOf(first) is { } value && value == ValueOf(second);

    private static decimal? ValueOf(string number) =>
        decimal.TryParse(number, NumberStyles.Number, CultureInfo.InvariantCulture, out var value) ? value : null;

    private static string? ChoiceOf(string answer) => Letter().Matches(answer).LastOrDefault()?.Groups["letter"].Value;

    /// <summary>The last number, if it stands in the last line, where a result does.</summary>
    private static string? ResultOf(string answer)
    {
        var lastLine = answer.TrimEnd().Split('\n')[^1];
        return Number().Matches(lastLine).LastOrDefault(match => match.Index > 0 || lastLine.Length - match.Length < 20)?.Value;
    }

    private static HashSet<string> WordsOf(string answer) =>
        [.. Word().Matches(answer.ToLowerInvariant().Replace("n't", " not")).Select(word => word.Value).Except(Fillers)];

    [GeneratedRegex(@"\A\W{0,3}(?<letter>[A-J])(\W*\z|[).:] )|(?i:answer|option|choice)(?i: is)?\W{1,5}(?<letter>[A-J])\b(?! [a-z])")]
    private static partial Regex Letter();

    [GeneratedRegex(NumberPattern)]
    private static partial Regex Number();

    // A name has a capital letter within a sentence.
    [GeneratedRegex($@"(?<fact>{NumberPattern}|[-+*/<>^]|(?<=[\p{{L}},] \*?\*?)\p{{Lu}}\w*)|\w+")]
    private static partial Regex Part();

    // Chinese and Japanese have no spaces, so there each character counts as a word.
    [GeneratedRegex(@"[\u3040-\u9FFF]|[\w-[\u3040-\u9FFF]]+")]
    private static partial Regex Word();
}
