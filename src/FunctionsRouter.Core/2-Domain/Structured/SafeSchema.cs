using System.Text.RegularExpressions;
using FunctionsRouter.Core.State;
using Json.Schema;
using Json.Schema.Keywords;
using Microsoft.Extensions.Caching.Memory;

namespace FunctionsRouter.Core.Structured;

/// <summary>A caller's JSON Schema, made unable to fetch anything, to hang on a pattern, or to recurse without end.</summary>
internal sealed class SafeSchema(JsonSchema schema, List<Regex> namePatterns)
{
    private const int MaxBytes = 256 * 1024;
    private const int MaxReferences = 1000;
    private const int MaxReferenceDepth = 150;
    private const int MaxProblems = 10;

    // The time allowed grows with the answer, so that only the schema can be to blame for using it up.
    private const int ShortestCheckMs = 1000;
    private const int LongestCheckMs = 60_000;
    private const int BytesPerMs = 20;
    private const int MaxPatternMs = 100;

    private static readonly MemoryCache Built = new(new MemoryCacheOptions { SizeLimit = 4 * 1024 * 1024 });
    private static readonly EvaluationOptions Evaluation = new() { OutputFormat = global::Json.Schema.OutputFormat.Hierarchical };
    private static readonly EvaluationOptions VerdictOnly = new() { OutputFormat = global::Json.Schema.OutputFormat.Flag };
    private static readonly Dialect Draft7 = Guarded(Dialect.Draft07);
    private static readonly Dialect Draft2020 = Guarded(Dialect.Draft202012);

    // The library checks on one thread, and hands its keywords nothing of ours.
    [ThreadStatic]
    private static long _giveUpAt;

    [ThreadStatic]
    private static int _depth;

    public static Result<SafeSchema> Build(JsonElement json)
    {
        if (!json.IsObject() || json.Raw().Length > MaxBytes || AllFields(json).Count(field => field.Name == "$ref") > MaxReferences)
        {
            return RouterError.Invalid($"it must be an object of at most {MaxBytes / 1024} KB and {MaxReferences} references.");
        }

        return Built.GetOrCreate(
            Digest.Of(json.Raw()),
            entry =>
            {
                entry.Size = json.Raw().Length + 1000;
                return Compile(json);
            }
        );
    }

    /// <summary>What is wrong with a value: empty if it conforms, and null if the schema takes too long to tell.</summary>
    public List<string>? Problems(JsonElement value)
    {
        try
        {
            _giveUpAt = Environment.TickCount64 + Math.Min(LongestCheckMs, ShortestCheckMs + value.Raw().Length / BytesPerMs);

            // The handler of patternProperties cannot be replaced, so its patterns are first tried here, with a timeout.
            foreach (var pattern in namePatterns)
            {
                foreach (var field in AllFields(value))
                {
                    InTime(() => pattern.IsMatch(field.Name));
                }
            }

            // Saying what is wrong takes far more time and memory than saying that nothing is.
            return schema.Evaluate(value, VerdictOnly).IsValid
                ? []
                :
                [
                    .. Describe(schema.Evaluate(value, Evaluation))
                        .Distinct()
                        .Take(MaxProblems)
                        .DefaultIfEmpty("It does not match the schema."),
                ];
        }
        catch (TimeoutException)
        {
            return null;
        }
        catch (Exception e) when (IsRefusal(e))
        {
            return [$"It cannot be checked: {e.Message}"];
        }
    }

    private static Result<SafeSchema> Compile(JsonElement json)
    {
        try
        {
            var isOld = json.Get("$schema").Text()?.Contains("draft-0", StringComparison.Ordinal) == true;
            var options = new BuildOptions { SchemaRegistry = new(), Dialect = isOld ? Draft7 : Draft2020 };
            var namePatterns = AllFields(json)
                .Where(field => field.Name == "patternProperties")
                .SelectMany(field => field.Value.Fields())
                .Select(field => Timed(field.Name, RegexOptions.ECMAScript));
            return new SafeSchema(JsonSchema.Build(RouterJson.Element(Screen(json, json)), options), [.. namePatterns]);
        }
        catch (Exception e) when (IsRefusal(e))
        {
            return RouterError.Invalid(Spelling.Shorten(e.Message, 300));
        }
    }

    // "$schema" would switch to a dialect without the guards, and "$id" would change what a reference points at.
    private static JsonNode? Screen(JsonElement json, JsonElement root)
    {
        if (json.Get("$ref").Text() is { } target && !(target.StartsWith('#') && Resolves(target, root)))
        {
            throw new JsonSchemaException(
                $"'{target}' is not a part of this schema. Remote references are never fetched: put the definition under $defs."
            );
        }

        if (json.Get("$dynamicRef").Or(json.Get("$recursiveRef")).IsText())
        {
            throw new JsonSchemaException("dynamic references are not supported. Use $ref.");
        }

        if (!json.IsObject())
        {
            return json.IsArray() ? new JsonArray([.. json.Items().Select(item => Screen(item, root))]) : json.Node();
        }

        var kept = json.Fields().Where(field => !(field.Name is "$schema" or "$id" && field.Value.IsText()));
        return new JsonObject(kept.Select(field => KeyValuePair.Create(field.Name, Screen(field.Value, root))));
    }

    private static bool Resolves(string target, JsonElement root) =>
        global::Json.Pointer.JsonPointer.TryParse(target, out var pointer)
            ? pointer.Evaluate(root) is { ValueKind: JsonValueKind.Object or JsonValueKind.True or JsonValueKind.False }
            : root.GetRawText().Contains($"\"{target[1..]}\"", StringComparison.Ordinal);

    // Only failed branches: the other choices of a satisfied anyOf are no problem.
    private static IEnumerable<string> Describe(EvaluationResults result)
    {
        if (result.IsValid)
        {
            return [];
        }

        static string Explain(string keyword, string message) =>
            keyword.Length == 0 ? "this is not allowed" : Spelling.Shorten(message, 200);
        var own = (result.Errors ?? []).Select(error => $"At ${result.InstanceLocation}: {Explain(error.Key, error.Value)}.");
        return (result.Details ?? []).SelectMany(Describe).Concat(own);
    }

    private static bool IsRefusal(Exception e) =>
        e is JsonSchemaException or RefResolutionException or JsonException
        || e is ArgumentException or InvalidOperationException or FormatException or OverflowException;

    private static Dialect Guarded(Dialect dialect) =>
        dialect
            .Without([PatternKeyword.Instance, RefKeyword.Instance])
            .With([new TimedPattern(), new BoundedRef()], allowUnknownKeywords: true);

    private static Regex Timed(string pattern, RegexOptions options = RegexOptions.None) =>
        new(pattern, options, TimeSpan.FromMilliseconds(MaxPatternMs));

    private static T InTime<T>(Func<T> evaluate)
    {
        if (_depth >= MaxReferenceDepth || Environment.TickCount64 >= _giveUpAt)
        {
            throw new TimeoutException();
        }

        _depth++;
        try
        {
            return evaluate();
        }
        finally
        {
            _depth--;
        }
    }

    public static IEnumerable<JsonProperty> AllFields(JsonElement json) =>
        json.Items().SelectMany(AllFields).Concat(json.Fields().SelectMany(field => AllFields(field.Value).Prepend(field)));

    private sealed class TimedPattern : PatternKeyword
    {
        public override object? ValidateKeywordValue(JsonElement value) => Timed(value.GetString()!);

        public override KeywordEvaluation Evaluate(KeywordData keyword, EvaluationContext context) =>
            InTime(() => base.Evaluate(keyword, context));
    }

    private sealed class BoundedRef : RefKeyword
    {
        public override KeywordEvaluation Evaluate(KeywordData keyword, EvaluationContext context) =>
            InTime(() => base.Evaluate(keyword, context));
    }
}
