using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Runs;

/// <summary>The fields of POST /v1/runs that are not those of /v1/route.</summary>
internal sealed record RunFields
{
    public RunKind Kind { get; init; }

    [Range(1, 100)]
    public int Concurrency { get; init; } = 8;

    public AgentSpec? Agent { get; init; }
}

/// <summary>A checked body of POST /v1/runs.</summary>
/// <param name="Request">The request, unless it is a batch.</param>
/// <param name="Items">A batch's items. A bad one fails alone, when its turn comes.</param>
/// <param name="Shared">A batch's fields beside `items`.</param>
internal sealed record RunSubmission(
    RunFields Fields,
    ChatRequest? Request,
    IReadOnlyList<BatchEntry> Items,
    RequestReader.Fields? Shared,
    string BodyDigest
)
{
    public const int MaxItems = 10_000;

    public RouteOptions Options => Request?.Options ?? Shared!.Options;

    public IReadOnlyDictionary<string, JsonElement> Parameters => Request?.Parameters ?? Shared!.Rest;

    public static Result<RunSubmission> Read(JsonElement body, CallScope scope, ActiveConfig config)
    {
        var rest = body.Editable();
        var own = new JsonObject();
        foreach (var name in (ReadOnlySpan<string>)["kind", "concurrency", "agent"])
        {
            own[name] = body.Get(name).Node();
            rest.Remove(name);
        }

        rest.Remove("items");
        if (!ShapeReader.Read<RunFields>(RouterJson.Element(own)).TryGet(out var fields, out var error) || !body.IsObject())
        {
            return error ?? RouterError.Invalid("The body must be a JSON object.");
        }

        var items = body.Get("items");
        var shared = RouterJson.Element(rest);
        var submission = new RunSubmission(fields, null, [], null, DigestOf(body));
        if (fields.Kind == RunKind.Batch)
        {
            return ReadBatch(submission, items, shared, scope, config);
        }

        if (items.Exists())
        {
            return RouterError.Invalid("'items' needs \"kind\": \"batch\".", "items");
        }

        if (fields is { Kind: RunKind.Route, Agent: not null })
        {
            return RouterError.Invalid("'agent' needs \"kind\": \"agent\".", "agent");
        }

        return RequestReader.ReadRoute(shared).Then(request => WithChecked(submission, request, scope, config));
    }

    /// <summary>For a request that another API's format has read from <paramref name="body"/>.</summary>
    public static Result<RunSubmission> Of(JsonElement body, ChatRequest request, CallScope scope, ActiveConfig config) =>
        WithChecked(new(new(), null, [], null, DigestOf(body)), request, scope, config);

    /// <summary>For a request to /v1/route that is handed off. Its time limit was for the wait, and not for the run.</summary>
    public static RunSubmission HandOff(JsonElement body, ChatRequest request) =>
        new(new(), request with { Options = request.Options with { TimeoutMs = null } }, [], default, DigestOf(body));

    private static Result<RunSubmission> ReadBatch(
        RunSubmission submission,
        JsonElement items,
        JsonElement beside,
        CallScope scope,
        ActiveConfig config
    )
    {
        if (items.Items().Count() is var count && count is 0 or > MaxItems)
        {
            return RouterError.Invalid($"'items' must be a list of 1 to {MaxItems} requests, and has {count}.", "items");
        }

        if (!RequestReader.Split(beside, optionsAtTop: true).TryGet(out var shared, out var error))
        {
            return error;
        }

        var badDocuments = DocumentSource.AddTo(new([]), beside.Get("documents")).Error;
        BatchEntry Entry(JsonElement item) =>
            badDocuments is not null && !item.Get("documents").Exists()
                ? new(null, badDocuments)
                : BatchEntry.Check(item, shared).Routed(shared, scope, config);
        return submission with { Shared = shared, Items = [.. items.Items().Select(Entry)] };
    }

    private static Result<RunSubmission> WithChecked(RunSubmission submission, ChatRequest request, CallScope scope, ActiveConfig config) =>
        request
            .WithRoute(config)
            .Then<RunSubmission>(routed =>
                Check(routed, submission.Fields, scope, config) is { } fault ? fault : submission with { Request = routed }
            );

    private static RouterError? Check(ChatRequest request, RunFields fields, CallScope scope, ActiveConfig config)
    {
        var agent = fields.Kind == RunKind.Agent ? fields.Agent ?? new() : null;
        var error =
            RoutePlanner.Check(config, request)
            ?? Screening.Refusal(request, scope, config)
            ?? AnswerChecks.Refusal(request.Options.Evaluator, "evaluator", scope.Narrow(request.Options, default), config)
            ?? agent?.Check(request, scope, config);
        if (error is null && config.ModelsCalled(request.Model) is { Count: > 0 } named && !named.Any(scope.Caller.MayUse))
        {
            return new(ErrorCode.ModelNotAllowed, $"This key may not use {request.Model}.") { Param = "model" };
        }

        return error;
    }

    // The same JSON is the same body, however it is spaced or ordered.
    private static string DigestOf(JsonElement body) => Digest.Of(Sorted(body)!.ToBytes().Span);

    private static JsonNode? Sorted(JsonElement json)
    {
        if (!json.IsObject())
        {
            return json.IsArray() ? new JsonArray([.. json.Items().Select(Sorted)]) : json.Node();
        }

        // Of two fields with one name, the last counts.
        var fields = json.Fields().Reverse().DistinctBy(field => field.Name).OrderBy(field => field.Name, StringComparer.Ordinal);
        return new JsonObject(fields.Select(field => KeyValuePair.Create(field.Name, Sorted(field.Value))));
    }
}
