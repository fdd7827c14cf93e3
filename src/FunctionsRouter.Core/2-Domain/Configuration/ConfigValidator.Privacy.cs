using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    private const int MaxPrivatePatterns = 50;

    private void CheckPrivacy()
    {
        var patterns = config.Privacy.Patterns;
        Require(
            patterns.Count <= MaxPrivatePatterns,
            "privacy.patterns",
            $"holds more than {MaxPrivatePatterns} patterns. Join some with |."
        );
        foreach (var (name, pattern) in patterns.Take(MaxPrivatePatterns))
        {
            var path = $"privacy.patterns.{Spelling.Shorten(name)}";
            Require(PatternName().IsMatch(name), path, "must be named with a letter and then letters, digits or _ (up to 30).");
            if (PrivatePatternProblem(pattern) is { } problem)
            {
                Report(path, problem);
            }
        }
    }

    // The pattern is not quoted, since it may spell out what is private.
    private static string? PrivatePatternProblem(string pattern)
    {
        try
        {
            return pattern.Length > 1000 ? "is longer than 1000 characters. Split it."
                : pattern.Contains('\b') ? "holds a backspace. In JSON, write a word boundary as \\\\b."
                : PrivacyRules.Compile(pattern).IsMatch("") ? "matches even an empty text. Make it require some."
                : null;
        }
        catch (RegexParseException e)
        {
            return $"is not a regular expression: {e.Error} at character {e.Offset}.";
        }
        catch (NotSupportedException)
        {
            return "cannot be matched in linear time. Leave out lookarounds, back references and very large counts.";
        }
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,29}\z")]
    private static partial Regex PatternName();
}
