using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Tests.Providers;

/// <summary>What a recorded answer holds, found by walking its JSON. This shares nothing with the router's readers.</summary>
internal sealed partial class RecordedAnswer
{
    private readonly List<(string Path, JsonElement Value)> _leaves;

    public RecordedAnswer(string body)
    {
        var whole = JsonText.ParseOrNothing(body);
        IsStream = !whole.Exists();
        List<JsonElement> documents = IsStream
            ?
            [
                .. body.Split('\n')
                    .Where(line => line.StartsWith("data:", StringComparison.Ordinal))
                    .Select(line => JsonText.ParseOrNothing(line[5..])),
            ]
            : [whole];

        // Usage is a running total, so only the last counts. Anthropic streams a tool's input as pieces of JSON.
        var lastUsage = documents.FindLastIndex(json => json.Get("usage").Or(json.Get("usageMetadata")).Exists());
        var inputs = documents
            .GroupBy(json => json.Get("index").Count(), json => json.At("delta.partial_json").Text())
            .Select(pieces => JsonText.ParseOrNothing(string.Concat(pieces)));
        _leaves =
        [
            .. documents
                .SelectMany(
                    (json, at) => Leaves(json, "").Where(leaf => at >= lastUsage || !leaf.Path.Contains(".usage", StringComparison.Ordinal))
                )
                .Where(leaf => !IsStream || !leaf.Path.StartsWith(".choices.message", StringComparison.Ordinal)),
            .. inputs.SelectMany(input => Leaves(input, ".input")),
        ];
        Text = string.Concat(documents.SelectMany(TextOf));
    }

    public bool IsStream { get; }

    public string Text { get; }

    /// <summary>False for an error inside a 200, and for an answer with nothing in it.</summary>
    public bool IsAnswer =>
        !_leaves.Exists(leaf => Error().IsMatch(leaf.Path))
        && (!string.IsNullOrWhiteSpace(Text) || _leaves.Exists(leaf => Output().IsMatch(leaf.Path)));

    /// <summary>The path of a value that is nowhere in <paramref name="answer"/>, or null.</summary>
    public string? FirstLoss(HttpAnswer answer)
    {
        var given = (answer.Json.Exists() ? [answer.Json] : answer.Events)
            .SelectMany(json => Leaves(json, ""))
            .Where(leaf => !leaf.Path.StartsWith(".router", StringComparison.Ordinal))
            .ToList();
        var texts = given
            .Where(leaf => leaf.Value.IsText())
            .GroupBy(leaf => leaf.Path, Comparable)
            .Select(pieces => string.Concat(pieces))
            .ToList();
        if (Text != (answer.Json.Get("answer").Text() ?? new RecordedAnswer(answer.Text).Text))
        {
            return "the text";
        }

        var arguments = given.Where(leaf => leaf.Path.EndsWith(".arguments", StringComparison.Ordinal)).Select(leaf => leaf.Value.Text());
        var values = given
            .Concat(Objects(string.Concat(arguments)).SelectMany(json => Leaves(json, "")))
            .SelectMany(leaf => new[] { Comparable(leaf), $"{leaf.Value}" })
            .ToHashSet();
        bool Arrived((string Path, JsonElement Value) leaf) =>
            Comparable(leaf) is var value
            && (values.Contains(value) || leaf.Value.IsText() && texts.Exists(text => text.Contains(value, StringComparison.Ordinal)));

        return _leaves.Where(leaf => !Restated().IsMatch(leaf.Path) && !Arrived(leaf)).Select(leaf => leaf.Path).FirstOrDefault();
    }

    private static IEnumerable<(string Path, JsonElement Value)> Leaves(JsonElement json, string path) =>
        json.ValueKind switch
        {
            JsonValueKind.Object => json.Fields().SelectMany(field => Leaves(field.Value, $"{path}.{field.Name}")),
            JsonValueKind.Array => json.Items().SelectMany(item => Leaves(item, path)),
            JsonValueKind.String when !json.Is("") => [(path, json)],
            JsonValueKind.Number when json.Number() != 0 => [(path, json)],
            JsonValueKind.True => [(path, json)],
            _ => [],
        };

    private static string Comparable((string Path, JsonElement Value) leaf) =>
        leaf.Value.IsText()
        && (leaf.Path.EndsWith("audio.data", StringComparison.Ordinal))
        && leaf.Value.TryGetBytesFromBase64(out var bytes)
            ? Convert.ToHexString(bytes)
        : leaf.Value.Number() is { } number ? $"{number}"
        : $"{leaf.Value}";

    private static List<JsonElement> Objects(string text)
    {
        var found = new List<JsonElement>();
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text), new() { AllowMultipleValues = true });
        try
        {
            while (text.Length > 0 && reader.Read())
            {
                found.Add(JsonElement.ParseValue(ref reader));
            }
        }
        catch (JsonException)
        {
            // Arguments that were cut are compared as text.
        }

        return found;
    }

    private IEnumerable<string?> TextOf(JsonElement json)
    {
        JsonElement[] places =
        [
            json.Get("choices")
                .Items()
                .FirstOrDefault(choice => choice.Get("index").Count() is null or 0)
                .At(IsStream ? "delta.content" : "message.content"),
            json.At("candidates.0.content.parts"),
            json.Get("content"),
            json.Get("content_block"),
            json.Get("delta"),
            json.At("message.content"),
            json.At("delta.message.content"),
        ];
        return places
            .SelectMany(place => place.IsArray() ? [.. place.Items()] : new[] { place })
            .Where(part => !part.Get("thought").IsTrue())
            .Select(part => part.Text() ?? part.Get("text").Text());
    }

    [GeneratedRegex(@"^\.(error|delta\.error|choices\.error|promptFeedback\.blockReason)\b")]
    private static partial Regex Error();

    [GeneratedRegex(
        @"tool_calls|functionCall|\.(content|content_block)\.name|inlineData|\.audio\.|\.refusal|\.reasoning(_content)?$|\.thinking|\.thought$"
    )]
    private static partial Regex Output();

    // What the router states in its own terms: ids, kinds, finish reasons and token counts. Also padding, and the signatures of Anthropic and Gemini.
    [GeneratedRegex(
        """
            ^(\.message)?\.(id|object|created|model|modelVersion|responseId|createTime|obfuscation|p)$
            |\.(type|role|index|finish_?[rR]eason|stop_reason|thought|closed|partial_json|thoughtSignature)$
            |^\.(content|content_block|delta)\.(signature|data)$
            |\.usage(Metadata)?\.((input|output|prompt|completion|total)_tokens|(prompt|candidates)TokenCount)$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Restated();
}
