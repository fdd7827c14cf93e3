using System.Buffers;
using System.Security.Cryptography;
using System.Text;

namespace FunctionsRouter.Core.Privacy;

/// <summary>
/// Stands in for values, as [EMAIL_3fa9c2d1], and puts them back. The code is a keyed hash of the value and not a count,
/// so it stays the same when a conversation is trimmed, and a model's hidden reasoning never comes to mean another value.
/// </summary>
internal sealed class Placeholders(byte[] secret, string subject)
{
    private const int CodeLength = 8;
    private const int Longest = 42;
    private static readonly SearchValues<char> Hex = SearchValues.Create("0123456789abcdef");

    private readonly Dictionary<string, string> _byValue = [];
    private readonly Dictionary<string, (string Label, string Value)> _byCode = [];
    private readonly HashSet<string> _labels = [];
    private readonly HashSet<string> _avoided = [];

    /// <summary>Keeps clear of any code that the caller's own text holds. It changes no text.</summary>
    public string? Avoid(ReadOnlySpan<char> text, ReadOnlySpan<char> _)
    {
        for (var at = NextCode(text, 0); at >= 0; at = NextCode(text, at))
        {
            _avoided.Add(text.Slice(at, CodeLength).ToString());
        }

        return null;
    }

    public string For(Finding finding)
    {
        for (var round = 0; !_byValue.ContainsKey(finding.Value); round++)
        {
            var hash = HMACSHA256.HashData(secret, Encoding.UTF8.GetBytes($"{subject}\n{round}\n{finding.Value}"));
            var code = Convert.ToHexStringLower(hash, 0, CodeLength / 2);
            if (!_avoided.Contains(code) && _byCode.TryAdd(code, (finding.Label, finding.Value)))
            {
                _labels.Add($"{finding.Label}_");
                _byValue[finding.Value] = $"[{finding.Label}_{code}]";
            }
        }

        return _byValue[finding.Value];
    }

    /// <summary>Null if the text holds no placeholder. Models drop the brackets at times, so one counts without them too.</summary>
    /// <param name="inJson">The text is JSON, so values go into it escaped.</param>
    public string? Restore(ReadOnlySpan<char> text, bool inJson)
    {
        StringBuilder? result = null;
        var copied = 0;
        for (var at = NextCode(text, 0); at >= 0; at = NextCode(text, at))
        {
            if (
                at > copied
                && _byCode.TryGetValue(text.Slice(at, CodeLength).ToString(), out var known)
                && text[copied..(at - 1)].EndsWith(known.Label)
            )
            {
                var (start, end) = (at - 1 - known.Label.Length, at + CodeLength);
                var brackets = text.At(start - 1) == '[' && text.At(end) == ']' ? 1 : 0;
                (result ??= new()).Append(text[copied..(start - brackets)]).Append(inJson ? JsonTexts.Escape(known.Value) : known.Value);
                copied = end + brackets;
            }
        }

        return result?.Append(text[copied..]).ToString();
    }

    /// <summary>For a stream: the text with its values, up to an end that more text could make a placeholder of.</summary>
    public (string Ready, string Held) Split(string text, bool inJson)
    {
        var cut = StartOfUnfinished(text);
        return (Restore(text.AsSpan(0, cut), inJson) ?? text[..cut], text[cut..]);
    }

    private int StartOfUnfinished(ReadOnlySpan<char> text)
    {
        for (var start = Math.Max(0, text.Length - Longest); start < text.Length; start++)
        {
            var brackets = text[start] == '[' ? 1 : 0;
            var rest = text[(start + brackets)..];
            foreach (var label in _labels)
            {
                if (
                    label.AsSpan().StartsWith(rest)
                    || rest.StartsWith(label)
                        && rest.Length < label.Length + CodeLength + brackets
                        && !rest[label.Length..].ContainsAnyExcept(Hex)
                )
                {
                    return start;
                }
            }
        }

        return text.Length;
    }

    private static int NextCode(ReadOnlySpan<char> text, int from)
    {
        while (text[from..].IndexOf('_') is var offset and >= 0)
        {
            from += offset + 1;
            if (from + CodeLength <= text.Length && !text.Slice(from, CodeLength).ContainsAnyExcept(Hex))
            {
                return from;
            }
        }

        return -1;
    }
}
