using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Structured;

namespace FunctionsRouter.Core.Routing;

/// <summary>`split_schema`: a request as several, each for some of the schema's properties, and their answers as one.</summary>
/// <param name="Whole">The request, with a note of how it was split or why it was not.</param>
/// <param name="Parts">Empty if it is sent whole.</param>
internal sealed record SplitRequest(ChatRequest Whole, IReadOnlyList<ChatRequest> Parts)
{
    public const string Purpose = "extraction";

    private const string Format = "response_format";

    public static SplitRequest Of(ChatRequest request)
    {
        if (request.Options.SplitSchema != true)
        {
            return new(request, []);
        }

        var divided = Obstacle(request) is { } obstacle ? RouterError.Invalid(obstacle) : SchemaParts.Of(SchemaOf(request));
        return divided.TryGet(out var schemas, out var error)
            ? new(request.Noting(notes => notes with { Split = new(schemas.Count) }), schemas.ConvertAll(schema => Part(request, schema)))
            : new(request.Noting(notes => notes with { Split = new(1, error.Message) }), []);
    }

    public static string StepOf(string step, int part) => $"{step}.part{part}";

    /// <param name="answers">One for each part, and valid for it.</param>
    public Result<Answer> Join(IReadOnlyList<Answer> answers)
    {
        // A refusal of one part is a refusal of the whole.
        var lead = answers.FirstOrDefault(answer => !answer.Reply.First.IsPlainText) ?? answers[0];
        var choice = lead.Reply.First;
        if (choice.IsPlainText)
        {
            var values = answers.Select(answer => JsonText.ParseOrNothing(answer.Reply.First.Text));
            var thoughts = answers.Select(answer => answer.Reply.First.Reasoning).Where(thought => !string.IsNullOrEmpty(thought)).ToList();
            choice = choice with
            {
                Text = RouterJson.Serialize(SchemaParts.Join([.. Parts.Select(SchemaOf)], [.. values])),
                Reasoning = thoughts.Count == 0 ? null : string.Join("\n\n", thoughts),
            };
        }

        var reply = Whole.Format!.Judge(
            lead.Reply with
            {
                Choices = [choice],
                Usage = Sum([.. answers.Select(answer => answer.Reply.Usage).OfType<TokenUsage>()]),
            },
            mayRepair: false
        );
        var fallback = answers.Select(answer => answer.Routed.FallbackReason).FirstOrDefault(reason => reason is not null);
        return reply.Failure is { } failure
            ? new RouterError(ErrorCode.InvalidModelOutput, $"The parts of the answer do not make a valid whole. {failure.Message}")
            : new Answer(reply, lead.Routed with { Notes = Whole.Notes, FallbackReason = fallback });
    }

    private static JsonElement SchemaOf(ChatRequest request) => request[Format].Get("json_schema").Get("schema");

    private static string? Obstacle(ChatRequest request) =>
        !SchemaOf(request).IsObject() ? "The request has no schema in 'response_format'."
        : request.NeedsOneCall ? "Tools, several choices, logprobs, audio and a vendor's own content need one call."
        : null;

    private static ChatRequest Part(ChatRequest request, JsonElement schema)
    {
        var format = request[Format].Editable();
        format["json_schema"] = request[Format].Get("json_schema").Editable();
        format["json_schema"]!["schema"] = schema.Node();
        var part = request.WithoutNative().With(Format, RouterJson.Element(format));
        return AnswerFormat.AttachAdmitted(part with { Stream = false, Original = null, Options = request.Options.ForStep() });
    }

    private static TokenUsage? Sum(List<TokenUsage> all) =>
        all.Count == 0
            ? null
            : new(all.Sum(usage => usage.Input), all.Sum(usage => usage.Output))
            {
                CacheRead = all.Sum(usage => usage.CacheRead),
                CacheWrite = all.Sum(usage => usage.CacheWrite),
                CacheWriteHour = all.Sum(usage => usage.CacheWriteHour),
                Reasoning = all.Sum(usage => usage.Reasoning),
                Estimated = all.Exists(usage => usage.Estimated),
            };
}
