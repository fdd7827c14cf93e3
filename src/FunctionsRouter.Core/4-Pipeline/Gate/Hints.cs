using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <summary>Parameters without which a request still means the same, and how to tell that a refusal is about one.</summary>
internal static partial class Hints
{
    // The router adds this one itself, and can estimate the usage without it.
    private const string StreamOptions = "stream_options";

    // With the words that providers use for each, in lower case and without underscores.
    private static readonly (string Name, string[] Words)[] All =
    [
        ("temperature", ["temperature"]),
        ("top_p", ["topp"]),
        ("top_k", ["topk"]),
        ("min_p", ["minp"]),
        ("frequency_penalty", ["frequencypenalty", "penalty", "penalties"]),
        ("presence_penalty", ["presencepenalty", "penalty", "penalties"]),
        ("repetition_penalty", ["repetitionpenalty"]),
        ("seed", ["seed", "randomseed"]),
        (
            "reasoning_effort",
            ["reasoningeffort", "reasoning", "effort", "thinking", "thinkingbudget", "thinkinglevel", "thinkingconfig", "budgettokens"]
        ),
        ("verbosity", ["verbosity"]),
        ("prediction", ["prediction"]),
        ("service_tier", ["servicetier"]),
        ("user", ["user", "userid"]),
        ("safety_identifier", ["safetyidentifier"]),
        ("store", ["store"]),
        ("metadata", ["metadata"]),
        ("prompt_cache_key", ["promptcachekey"]),
        ("prompt_cache_retention", ["promptcacheretention"]),
        ("prompt_cache_options", ["promptcacheoptions"]),
        ("parallel_tool_calls", ["paralleltoolcalls"]),
        (StreamOptions, ["streamoptions", "includeusage"]),
    ];

    private static readonly JsonElement Added = RouterJson.Element(true);

    /// <summary>What the model would be sent for a hint, if anything.</summary>
    public static JsonElement ValueOf(string hint, ModelRequest request, Model model) =>
        hint switch
        {
            StreamOptions => request is ChatRequest { Stream: true } && OpenAIAdapter.AsksForUsage(request, model) ? Added : default,

            // False is a demand.
            "parallel_tool_calls" when !request.ValueFor(model, hint).IsTrue() => default,
            _ => request.ValueFor(model, hint),
        };

    /// <summary>The hints of the request that the refusal names. Null if it names none.</summary>
    public static List<string>? NamedIn(ProviderFailure refusal, ModelRequest request, Model model)
    {
        var words = Word()
            .Matches($"{refusal.Param} {refusal.Message}")
            .Select(word => word.Value.Replace("_", "").Replace("-", "").ToLowerInvariant())
            .ToHashSet();

        // "user" is also the name of a role, and so stands in many refusals of a conversation.
        if (refusal.Param != "user" && !FailureReader.NamesUnknownField(refusal.Message) && !UserAsField().IsMatch(refusal.Message))
        {
            words.Remove("user");
        }

        var named = All.Where(hint => ValueOf(hint.Name, request, model).Exists() && hint.Words.Any(words.Contains))
            .Select(hint => hint.Name)
            .ToList();
        return named.Count == 0 ? null : named;
    }

    /// <summary>The refusal is of this value, so another value of the same hint may well be taken.</summary>
    public static bool IsAboutValue(string refusal) => AboutValue().IsMatch(refusal);

    /// <summary>The refusal is of something in this conversation, so the hint may well be taken with the next.</summary>
    public static bool IsAboutConversation(string refusal) => AboutConversation().IsMatch(refusal);

    [GeneratedRegex(@"\b(messages|contents)[.\[]\d|signature|thinking\W? block|reasoning_content", RegexOptions.IgnoreCase)]
    private static partial Regex AboutConversation();

    [GeneratedRegex("(?:top|min)-[pk]\\b|[A-Za-z_]+", RegexOptions.IgnoreCase)]
    private static partial Regex Word();

    [GeneratedRegex(
        @"^\W?user\b|\buser\W? (parameter|field|is not (supported|allowed|permitted))|(support|accept|allow|invalid|parameter:?|field:?) \W?user(?! (message|role|turn|content))\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex UserAsField();

    [GeneratedRegex(
        "value|range|must be|should be|between|at most|less than|greater than|one of|both|together|when ",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AboutValue();
}
