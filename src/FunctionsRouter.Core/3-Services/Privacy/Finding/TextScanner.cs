using System.Text.RegularExpressions;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Finds the private values in the texts of one request, in time linear in their length.</summary>
/// <param name="known">Values that earlier texts gave away, with their labels. It is added to.</param>
internal sealed class TextScanner(PrivacyRules rules, IDictionary<string, string>? known = null)
{
    // A pattern such as a.*b|a looks to the end of the text for each match. Windows that overlap bound that.
    private const int Window = 4096;
    private const int LongestMatch = 1024;
    private const int MostRemembered = 64;
    private const int LongestRemembered = 200;

    private readonly List<Finding> _found = [];

    // A model repeats such a value without the words that gave it away, and the next turn brings that back.
    private readonly IDictionary<string, string> _remembered = known ?? new Dictionary<string, string>();

    /// <summary>In order and without overlaps. The list is valid until the next call.</summary>
    /// <param name="field">The name of the JSON field that holds the text.</param>
    public List<Finding> Find(ReadOnlySpan<char> text, ReadOnlySpan<char> field = default)
    {
        _found.Clear();
        var unescaped = text.Contains('\\') ? new Unescaped(text) : null;
        var plain = unescaped is null ? text : unescaped.Text.Span;
        FindBuiltIn(plain, field);
        FindRemembered(plain);
        FindPatterns(plain);
        JoinOverlaps(plain);
        if (unescaped is not null)
        {
            for (var i = 0; i < _found.Count; i++)
            {
                _found[i] = _found[i] with
                {
                    Start = unescaped.PlaceInSource(_found[i].Start),
                    End = unescaped.PlaceInSource(_found[i].End),
                };
            }

            // The backslashes may be meant as they stand, as in CORP\tom.
            FindPatterns(text);
            JoinOverlaps(text);
        }

        return _found;
    }

    private void FindBuiltIn(ReadOnlySpan<char> text, ReadOnlySpan<char> field)
    {
        if (rules.Detects(PrivateKind.Email))
        {
            Emails.Find(text, _found);
        }

        if (rules.Detects(PrivateKind.ApiKey))
        {
            ApiKeys.Find(text, field, _found);
        }

        for (var from = 0; text[from..].IndexOfAnyInRange('0', '9') is var offset and >= 0; )
        {
            var start = from + offset;
            if (ReadNumber(text, start, field) is { } number)
            {
                _found.Add(number);
                from = number.End;
            }
            else
            {
                from = text[start..].IndexOfAnyExceptInRange('0', '9') is var length and >= 0 ? start + length : text.Length;
            }
        }
    }

    private Finding? ReadNumber(ReadOnlySpan<char> text, int start, ReadOnlySpan<char> field)
    {
        var before = text.At(start - 1);
        if (before.IsWordPart())
        {
            return rules.Detects(PrivateKind.Iban) ? Ibans.Read(text, start) : null;
        }

        if ((before == '.' || before.IsDash()) && char.IsAsciiDigit(text.At(start - 2)))
        {
            return null;
        }

        return (rules.Detects(PrivateKind.Card) ? Cards.Read(text, start) : null)
            ?? (rules.Detects(PrivateKind.Phone) ? Phones.Read(text, start, new(text, start), field) : null);
    }

    private void FindRemembered(ReadOnlySpan<char> text)
    {
        foreach (var finding in _found)
        {
            if (finding.NeedsContext && finding.End - finding.Start <= LongestRemembered && _remembered.Count < MostRemembered)
            {
                _remembered[text[finding.Start..finding.End].ToString()] = finding.Label;
            }
        }

        foreach (var (value, label) in _remembered)
        {
            for (var from = 0; text[from..].IndexOf(value) is var offset and >= 0; from += offset + value.Length)
            {
                _found.Add(new(from + offset, from + offset + value.Length, label));
            }
        }
    }

    private void FindPatterns(ReadOnlySpan<char> text)
    {
        foreach (var (label, regex) in rules.Patterns)
        {
            for (var from = 0; from < text.Length; )
            {
                from = FindInWindow(text, from, label, regex);
            }
        }
    }

    /// <summary>Gives the start of the next window.</summary>
    private int FindInWindow(ReadOnlySpan<char> text, int from, string label, Regex regex)
    {
        var end = Math.Min(text.Length, from + Window);
        var next = end == text.Length ? end : end - LongestMatch;
        foreach (var match in regex.EnumerateMatches(text[..end], from))
        {
            if (match.Index < next && match.Length > 0)
            {
                // A pattern's dot matches half of an emoji, and the other half must not be left behind.
                var (start, stop) = (match.Index, match.Index + match.Length);
                start -= start > 0 && char.IsLowSurrogate(text[start]) ? 1 : 0;
                stop += stop < text.Length && char.IsLowSurrogate(text[stop]) ? 1 : 0;
                _found.Add(new(start, stop, label));
                next = Math.Max(next, match.Index + match.Length);
            }
        }

        return next;
    }

    // Values that overlap become one, so that no part of either is left.
    private void JoinOverlaps(ReadOnlySpan<char> text)
    {
        _found.Sort((a, b) => (a.Start, b.End, b.Value.Length).CompareTo((b.Start, a.End, a.Value.Length)));
        var kept = 0;
        for (var i = 0; i < _found.Count; i++)
        {
            if (kept == 0 || _found[i].Start >= _found[kept - 1].End)
            {
                _found[kept++] = _found[i];
            }
            else if (_found[i].End > _found[kept - 1].End)
            {
                _found[kept - 1] = _found[kept - 1] with { End = _found[i].End, Value = "" };
            }
        }

        _found.RemoveRange(kept, _found.Count - kept);
        for (var i = 0; i < kept; i++)
        {
            _found[i] = _found[i].Value == "" ? _found[i] with { Value = text[_found[i].Start.._found[i].End].ToString() } : _found[i];
        }
    }
}
