using System.Text;

namespace FunctionsRouter.Core.Structured;

/// <summary>Finds the JSON in an answer that has code fences or prose around it. It never guesses at what is missing.</summary>
internal static class JsonRepair
{
    private const int LongestCitation = 5;

    /// <summary>The longest whole value, or an undefined element if there is none.</summary>
    public static JsonElement Extract(string text) => Candidates(text).FirstOrDefault();

    /// <summary>The whole values in the text, longest first.</summary>
    public static IEnumerable<JsonElement> Candidates(string text)
    {
        const int MaxValues = 20;
        text = WithoutThinking(text);
        if (JsonText.ParseOrNothing(WithoutFence(text)) is { ValueKind: not JsonValueKind.Undefined } whole)
        {
            return [whole];
        }

        var values = new List<JsonElement>();
        var rest = Encoding.UTF8.GetBytes(text).AsSpan();
        for (var tries = 0; tries < MaxValues && rest.ContainsAny("{["u8); tries++)
        {
            // A value inside a broken one is only a part of the answer, so all of the broken one is skipped.
            var start = rest.IndexOfAny("{["u8);
            var isInSentence = rest[start] == '[' && rest[..start].TrimEnd(" \t`*"u8) is [.., not ((byte)'\n' or (byte)':')];
            rest = rest[start..];
            var candidate = rest[..BracketedLength(rest)];

            // Brackets in the middle of a sentence are a citation, such as [1].
            var isCitation = isInSentence && candidate.Length <= LongestCitation && !candidate.ContainsAny("\"{,"u8);
            if (!isCitation && JsonText.Parse(candidate).TryGet(out var value, out _))
            {
                values.Add(value);
            }

            rest = rest[candidate.Length..];
        }

        return values.OrderByDescending(value => value.Raw().Length);
    }

    /// <summary>Some open models put their reasoning, drafts included, before the answer.</summary>
    public static string WithoutThinking(string text) =>
        text.TrimStart().StartsWith("<think>", StringComparison.Ordinal)
            ? text.Split("</think>", 2) is [_, var answer]
                ? answer
                : ""
            : text;

    private static string WithoutFence(string text)
    {
        var trimmed = text.Trim();
        return trimmed.StartsWith("```", StringComparison.Ordinal) ? trimmed.Trim('`').AsSpan().TrimStart("json").ToString() : text;
    }

    private static int BracketedLength(ReadOnlySpan<byte> text)
    {
        var depth = 0;
        var inString = false;
        for (var i = 0; i < text.Length; i++)
        {
            switch ((char)text[i])
            {
                case '\\' when inString:
                    i++;
                    break;
                case '"':
                    inString = !inString;
                    break;
                case '{' or '[' when !inString:
                    depth++;
                    break;
                case '}' or ']' when !inString:
                    depth--;
                    break;
            }

            if (depth == 0)
            {
                return i + 1;
            }
        }

        return text.Length;
    }
}
