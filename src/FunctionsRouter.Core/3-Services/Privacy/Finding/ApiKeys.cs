using System.Buffers;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Keys with a well-known prefix, signed tokens, private keys, and random text after a word such as "api_key".</summary>
internal static partial class ApiKeys
{
    private const string LettersAndDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

    private static readonly SearchValues<string> Prefixes = SearchValues.Create(
        "sk- sk_ rk_live_ rk_test_ whsec_ ghp_ gho_ ghu_ ghs_ ghr_ github_pat_ glpat- xoxb- xoxp- xoxa- xoxs- xapp- AKIA ASIA AIza ya29. hf_ gsk_ xai- pplx- nvapi- r8_ npm_ pypi- shpat_ dop_v1_ SG. eyJ frk_ frt_".Split(
            ' '
        ),
        StringComparison.Ordinal
    );

    private static readonly SearchValues<string> Words = SearchValues.Create(
        [
            "api_key",
            "api-key",
            "api key",
            "apikey",
            "secret",
            "secret_key",
            "access_key",
            "accountkey",
            "accesskey",
            "subscription-key",
            "access_token",
            "auth_token",
            "api_token",
            "bearer",
        ],
        StringComparison.OrdinalIgnoreCase
    );

    private static readonly SearchValues<char> Token = SearchValues.Create(LettersAndDigits + "_-");
    private static readonly SearchValues<char> DottedToken = SearchValues.Create(LettersAndDigits + "_-.");
    private static readonly SearchValues<char> AnyToken = SearchValues.Create(LettersAndDigits + "_-+/=~");
    private static readonly SearchValues<char> Base64Lines = SearchValues.Create(LettersAndDigits + "+/= \t\r\n");

    /// <param name="field">The name of the JSON field that holds the text.</param>
    public static void Find(ReadOnlySpan<char> text, ReadOnlySpan<char> field, List<Finding> found)
    {
        FindByPrefix(text, found);
        FindPrivateKeys(text, found);
        var from = field.ContainsAny(Words) ? TakeRandom(text, 0, found) : 0;
        while (text[from..].IndexOfAny(Words) is var offset and >= 0)
        {
            var word = from + offset;
            from = word + 1;
            foreach (var match in Assignment().EnumerateMatches(text[word..Math.Min(text.Length, word + 48)]))
            {
                from = TakeRandom(text, word + match.Length, found);
            }
        }
    }

    private static void FindByPrefix(ReadOnlySpan<char> text, List<Finding> found)
    {
        for (var from = 0; text[from..].IndexOfAny(Prefixes) is var offset and >= 0; )
        {
            var start = from + offset;
            from = start + 1;
            if (Token.Contains(text.At(start - 1)) && !text[(start - 1)..].StartsWith("_sk-"))
            {
                continue;
            }

            var isDotted = text[start..] is ['e', 'y', ..] or ['S', 'G', ..] or ['y', 'a', ..] or ['f', 'r', ..];
            from = text.EndOfRun(start, isDotted ? DottedToken : Token);
            var token = text[start..from].TrimEnd('.');
            var isKey = token switch
            {
                ['A', 'K' or 'S', ..] => token.Length == 20 && !token.ContainsAnyInRange('_', 'z'),
                ['A', 'I', ..] when token.Length == 39 => true,
                ['s', 'k', '-', ..] when token.Length >= 24 && token.ContainsAnyInRange('0', '9') => true,
                ['e', ..] => token.Count('.') >= 2 && token.Length >= 40,
                _ => token.Length >= 20 && LooksRandom(token),
            };
            if (isKey)
            {
                found.Add(new(start, start + token.Length, Finding.ApiKey));
            }
        }
    }

    private static void FindPrivateKeys(ReadOnlySpan<char> text, List<Finding> found)
    {
        const string Header = "PRIVATE KEY-----";
        for (var from = 0; text[from..].IndexOf(Header) is var offset and >= 0; )
        {
            var start = from + offset + Header.Length;
            from = text.EndOfRun(start, Base64Lines);
            var body = text[start..from];
            var header = Math.Max(0, start - 40);
            var begin = text[header..start].LastIndexOf("-----BEGIN");
            if (begin > text[header..start].LastIndexOf("-----END") && LooksRandom(body))
            {
                // With its header, so that it is found again wherever a model puts it.
                found.Add(new(header + begin, start + body.TrimEnd().Length, Finding.ApiKey));
            }
        }
    }

    private static int TakeRandom(ReadOnlySpan<char> text, int start, List<Finding> found)
    {
        var end = text.EndOfRun(start, AnyToken);
        if (end - start >= 20 && text[start..end].ContainsAnyInRange('0', '9') && LooksRandom(text[start..end]) && text.At(end) != '(')
        {
            found.Add(new(start, end, Finding.ApiKey) { NeedsContext = true });
        }

        return end;
    }

    // A name in code is short words with _ or - between them, in one letter case.
    private static bool LooksRandom(ReadOnlySpan<char> token)
    {
        var run = 0;
        foreach (var c in token)
        {
            if ((run = char.IsAsciiLetterOrDigit(c) ? run + 1 : 0) == 16)
            {
                return true;
            }
        }

        return token.Length >= 24
            && token.ContainsAnyInRange('0', '9')
            && token.ContainsAnyInRange('a', 'z')
            && token.ContainsAnyInRange('A', 'Z');
    }

    [GeneratedRegex(
        @"\A(bearer |[a-z_ -]{3,17}(key|token|ret)[""']?( is:? | {0,3}[:=] {0,3})[""'`]?)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Assignment();
}
