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
    private static readonly string[] Negations = ["no", "not", "false", "never", "cannot", "t"];
    private static readonly string[] Fillers = ["the", "a", "an", "is", "it", "s", "answer", "of", "that"];

    public static bool Holds(string first, string second)
    {
        (first, second) = (Excerpt.Of(first, ComparedLength), Excerpt.Of(second, ComparedLength));
        var (firstJson, secondJson) = (JsonText.ParseOrNothing(first), JsonText.ParseOrNothing(second));
        if (firstJson.IsObject() && secondJson.IsObject() || firstJson.IsArray() && secondJson.IsArray())
        {
            return JsonElement.DeepEquals(firstJson, secondJson);
        }

        if (ChoiceOf(first) is { } choice && ChoiceOf(second) is { } otherChoice)
        {
            return choice == otherChoice;
        }

        if (ResultOf(first) is { } result && ResultOf(second) is { } otherResult)
        {
            return result == otherResult;
        }

        var (words, otherWords) = (WordsOf(first), WordsOf(second));
        var (fewer, more) = words.Count <= otherWords.Count ? (words, otherWords) : (otherWords, words);
        if (fewer.Count > ShortAnswerWords)
        {
            return fewer.Count(more.Contains) >= SharedWords * more.Count;
        }

        return fewer.Count == 0
            ? first.Trim() == second.Trim()
            : fewer.IsSubsetOf(more) && fewer.Overlaps(Negations) == more.Overlaps(Negations);
    }

    private static string? ChoiceOf(string answer) => Letter().Matches(answer).LastOrDefault()?.Groups["letter"].Value;

    /// <summary>The last number, if it stands in the last line, where a result does.</summary>
    private static decimal? ResultOf(string answer)
    {
        var lastLine = answer.TrimEnd().Split('\n')[^1];
        var number = Number()
            .Matches(lastLine)
            .LastOrDefault(match => match.Index > 0 || lastLine.Length - match.Length < 20)
            ?.Value.Replace(",", "");
        return decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    private static HashSet<string> WordsOf(string answer) =>
        [.. Word().Matches(answer.ToLowerInvariant()).Select(word => word.Value).Except(Fillers)];

    [GeneratedRegex(@"\A\W{0,3}(?<letter>[A-J])(\W*\z|[).:] )|(?i:answer|option|choice)(?i: is)?\W{1,5}(?<letter>[A-J])\b(?! [a-z])")]
    private static partial Regex Letter();

    [GeneratedRegex(@"(?<![\w.])-?([0-9]{1,3}(,[0-9]{3})+|[0-9]+)(\.[0-9]+)?")]
    private static partial Regex Number();

    // Chinese and Japanese have no spaces, so there each character counts as a word.
    [GeneratedRegex(@"[\u3040-\u9FFF]|[\w-[\u3040-\u9FFF]]+")]
    private static partial Regex Word();
}
