using System.Text;

namespace FunctionsRouter.Core.Structured;

/// <summary>Finds the JSON in an answer that has code fences or prose around it. It never guesses at what is missing.</summary>
internal static class JsonRepair
{
    /// <summary>The longest whole value, or an undefined element if there is none.</summary>
    public static JsonElement Extract(string text) => Candidates(text).FirstOrDefault();

    /// <summary>The whole values in the text, longest first.</summary>
    public static IEnumerable<JsonElement> Candidates(string text)
    {
        const int MaxValues = 20;
        var bare = text.Trim().StartsWith("```", StringComparison.Ordinal)
            ? text.Trim().Trim('`').AsSpan().TrimStart("json").ToString()
            : text;
        if (JsonText.ParseOrNothing(bare) is { ValueKind: not JsonValueKind.Undefined } whole)
        {
            return [whole];
        }

        var values = new List<JsonElement>();
        var rest = Encoding.UTF8.GetBytes(text).AsSpan();
        for (var tries = 0; tries < MaxValues && rest.IndexOfAny("{["u8) is var start and >= 0; tries++)
        {
            // A value inside a broken one is only a part of the answer, so all of the broken one is skipped.
            var candidate = rest.Slice(start, BracketedLength(rest[start..]));
            if (JsonText.Parse(candidate).TryGet(out var value, out _))
            {
                values.Add(value);
            }

            rest = rest[(start + candidate.Length)..];
        }

        return values.OrderByDescending(value => value.Raw().Length);
    }

    private static int BracketedLength(ReadOnlySpan<byte> text)
    {
        var (depth, inString) = (0, false);
        for (var i = 0; i < text.Length; i++)
        {
            var c = (char)text[i];
            i += inString && c == '\\' ? 1 : 0;
            inString ^= c == '"';
            depth += inString
                ? 0
                : c switch
                {
                    '{' or '[' => 1,
                    '}' or ']' => -1,
                    _ => 0,
                };
            if (depth == 0)
            {
                return i + 1;
            }
        }

        return text.Length;
    }
}
