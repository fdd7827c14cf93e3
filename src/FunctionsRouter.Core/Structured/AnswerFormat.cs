using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Structured;

/// <summary>What `response_format` asks for: any JSON, or JSON that fits a schema.</summary>
internal sealed class AnswerFormat(SafeSchema? schema)
{
    private const string Parameter = "response_format";
    private const int MaxRawAnswer = 8000;

    /// <summary>Turns the short forms of /v1/route, "json" and a bare schema, into OpenAI's.</summary>
    public static JsonElement Expand(JsonElement format) =>
        format.Is("json") ? Wire.Element(new { type = "json_object" })
        : format.IsObject() && format.Get("type").Text() is not ("text" or "json_object" or "json_schema")
            ? Wire.Element(new { type = "json_schema", json_schema = new { name = "answer", schema = format } })
        : format;

    public static Result<ChatRequest> Attach(ChatRequest request)
    {
        var format = request[Parameter];
        return format.Get("type").Text() switch
        {
            _ when !format.Exists() => request,
            "text" => request,
            "json_object" => request with { Format = new(null) },
            "json_schema" => SafeSchema.Build(format.Get("json_schema").Get("schema")).TryGet(out var built, out var error)
                ? request with
                {
                    Format = new(built),
                }
                : RouterError.Invalid($"The schema in 'response_format' is not usable: {error.Message}", Parameter),
            _ => RouterError.Invalid("'response_format' must have the type 'text', 'json_object' or 'json_schema'.", Parameter),
        };
    }

    /// <summary>The request again, with what was wrong, if the last attempt was this model's invalid answer.</summary>
    public static ModelRequest Reask(ModelRequest request, string model, IReadOnlyList<Attempt> attempts) =>
        request is ChatRequest chat
        && attempts.LastOrDefault(attempt => attempt.Model == model) is { Outcome: Outcome.InvalidOutput } invalid
            ? chat.Append(
                Message.Create("assistant", string.IsNullOrWhiteSpace(invalid.RawAnswer) ? "(nothing)" : invalid.RawAnswer),
                Message.Create("user", $"That answer is not valid. {invalid.Error} Reply with the corrected JSON and nothing else.")
            )
            : request;

    /// <summary>The result with its JSON repaired, or turned into a failure that says what is wrong.</summary>
    /// <param name="mayRepair">False once the caller has seen the text.</param>
    public ProviderResult Judge(ProviderResult result, bool mayRepair)
    {
        var (reply, choices) = (result.Reply!, new List<Choice>());
        foreach (var choice in reply.Choices)
        {
            // A tool call or a refusal is not the answer that the format is for.
            var text = choice.Text ?? "";
            var (json, problem) = choice.IsPlainText ? Check(text, mayRepair) : (choice.Text, null);
            if (problem is not null)
            {
                var cut = choice.FinishReason == FinishReasons.Length ? " It was cut off at the output limit." : "";
                var raw = text.Length <= MaxRawAnswer ? text : Spelling.Shorten(text, MaxRawAnswer);
                return result with
                {
                    Reply = null,
                    Failure = new(Outcome.InvalidOutput, problem + cut) { RawAnswer = raw },
                };
            }

            choices.Add(choice with { Text = json });
        }

        return result with
        {
            Reply = reply with { Choices = choices },
        };
    }

    private (string? Json, string? Problem) Check(string text, bool mayRepair)
    {
        string? problem = null;
        foreach (var value in mayRepair ? JsonRepair.Candidates(text) : [JsonText.ParseOrNothing(text)])
        {
            var problems =
                value.ValueKind == JsonValueKind.Undefined
                    ? ["It is not JSON."]
                    : schema?.Problems(value) ?? (value.IsObject() || value.IsArray() ? [] : ["It is not a JSON object."]);
            if (problems.Count == 0)
            {
                return (value.GetRawText(), null);
            }

            problem ??= string.Join(' ', problems);
        }

        return (null, problem ?? "It is not JSON.");
    }
}
