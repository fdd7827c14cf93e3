using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Structured;

namespace FunctionsRouter.Core.Chat;

/// <summary>What `response_format` asks for: any JSON, or JSON that fits a schema.</summary>
internal sealed class AnswerFormat(SafeSchema? schema)
{
    private const string Parameter = "response_format";
    public const int MaxRawAnswer = 8000;
    private const string TooSlow = "Checking it against the schema took too long. The schema needs simpler patterns or references.";

    /// <summary>Turns the short forms of /v1/route, "json" and a bare schema, into OpenAI's.</summary>
    public static JsonElement Expand(JsonElement format)
    {
        if (format.Is("json"))
        {
            return RouterJson.Element(new { type = "json_object" });
        }

        var isBareSchema = format.IsObject() && format.Get("type").Text() is not ("text" or "json_object" or "json_schema");
        return isBareSchema
            ? RouterJson.Element(new { type = "json_schema", json_schema = new { name = "answer", schema = format } })
            : format;
    }

    public static Result<ChatRequest> Attach(ChatRequest request)
    {
        var format = request[Parameter];
        return format.Get("type").Text() switch
        {
            _ when !format.Exists() => request,
            "text" => request,
            "json_object" => request with { Format = new(null) },
            "json_schema" => AttachSchema(request, format.Get("json_schema").Get("schema")),
            _ => RouterError.Invalid("'response_format' must have the type 'text', 'json_object' or 'json_schema'.", Parameter),
        };
    }

    /// <summary>A schema that this release cannot use still goes to the model, and the answer must still be JSON.</summary>
    public static ChatRequest AttachAdmitted(ChatRequest request) =>
        Attach(request).TryGet(out var attached, out _) ? attached : request with { Format = new(null) };

    /// <summary>The request again, with what was wrong, if the last attempt was this model's invalid answer.</summary>
    public static ModelRequest Reask(ModelRequest request, string model, IReadOnlyList<Attempt> attempts)
    {
        var last = attempts.LastOrDefault(attempt => attempt.Model == model);
        if (request is not ChatRequest chat || last is not { Outcome: Outcome.InvalidOutput })
        {
            return request;
        }

        // With tools, the fault may be in the arguments of a call.
        var remedy = chat["tools"].First().Exists()
            ? "Give the corrected tool call or JSON, and nothing else."
            : "Reply with the corrected JSON and nothing else.";
        return chat.Append(
            Message.Create("assistant", string.IsNullOrWhiteSpace(last.RawAnswer) ? "(nothing)" : last.RawAnswer),
            Message.Create("user", $"That answer is not valid. {last.Error} {remedy}")
        );
    }

    /// <summary>The reply with its JSON repaired, or turned into a failure that says what is wrong.</summary>
    /// <param name="mayRepair">False once the caller has seen the text.</param>
    public Reply Judge(Reply reply, bool mayRepair)
    {
        var choices = new List<Choice>();
        foreach (var choice in reply.Choices)
        {
            // A tool call or a refusal is not the answer that the format is for.
            var text = choice.Text ?? "";
            var (json, problem) = choice.IsPlainText ? Check(text, mayRepair) : (choice.Text, null);
            if (problem is not null)
            {
                var cut = choice.FinishReason == FinishReasons.Length ? " It was cut off at the output limit." : "";
                var raw = text.Length <= MaxRawAnswer ? text : Spelling.Shorten(text, MaxRawAnswer);
                var outcome = problem == TooSlow ? Outcome.Uncheckable : Outcome.InvalidOutput;
                return reply with { Failure = new(outcome, problem + cut) { RawAnswer = raw } };
            }

            choices.Add(choice with { Text = json });
        }

        return reply with
        {
            Choices = choices,
        };
    }

    private static Result<ChatRequest> AttachSchema(ChatRequest request, JsonElement json)
    {
        if (!SafeSchema.Build(json).TryGet(out var built, out var error))
        {
            return RouterError.Invalid($"The schema in 'response_format' is not usable: {error.Message}", Parameter);
        }

        return request with
        {
            Format = new(built),
        };
    }

    private (string? Json, string? Problem) Check(string text, bool mayRepair)
    {
        var values = mayRepair ? JsonRepair.Candidates(text) : [JsonText.ParseOrNothing(text)];
        var judged = values.Select(value => (Value: value, Problems: Problems(value))).ToList();
        var valid = judged.Where(entry => entry.Problems.Count == 0).Select(entry => entry.Value).ToList();
        if (valid.Count == 0)
        {
            return (null, judged.Count == 0 ? "It is not JSON." : string.Join(' ', judged[0].Problems));
        }

        // One may be a draft or an example, and only the model knows which.
        return valid.TrueForAll(value => JsonElement.DeepEquals(value, valid[0]))
            ? (valid[0].GetRawText(), null)
            : (null, "It holds several different JSON values.");
    }

    private List<string> Problems(JsonElement value) =>
        value.ValueKind == JsonValueKind.Undefined ? ["It is not JSON."]
        : RepeatsAName(value) ? ["An object in it has the same name twice."]
        : schema is not null ? schema.Problems(value) ?? [TooSlow]
        : value.IsObject() || value.IsArray() ? []
        : ["It is not a JSON object."];

    // Parsers disagree on which of the two counts, so the caller's might read a value that was never checked.
    private static bool RepeatsAName(JsonElement value) =>
        value.Items().Any(RepeatsAName)
        || value.Fields().Any(field => RepeatsAName(field.Value))
        || value.Fields().CountBy(field => field.Name).Any(name => name.Value > 1);
}
