using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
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
/// <param name="Items">A batch's bodies. Each is checked when its turn comes, so a bad one fails alone.</param>
internal sealed record RunSubmission(
    RunFields Fields,
    ChatRequest? Request,
    IReadOnlyList<JsonElement> Items,
    JsonElement Shared,
    string BodyDigest
)
{
    public const int MaxItems = 10_000;

    public static Result<RunSubmission> Read(JsonElement body, Caller caller, ActiveConfig config)
    {
        var (rest, own) = (body.Editable(), new JsonObject());
        foreach (var name in (ReadOnlySpan<string>)["kind", "concurrency", "agent"])
        {
            own[name] = body.Get(name).Node();
            rest.Remove(name);
        }

        rest.Remove("items");
        if (!ShapeReader.Read<RunFields>(Wire.Element(own)).TryGet(out var fields, out var error) || !body.IsObject())
        {
            return error ?? RouterError.Invalid("The body must be a JSON object.");
        }

        var (items, shared) = (body.Get("items"), Wire.Element(rest));
        var submission = new RunSubmission(fields, null, [.. items.Items()], shared, DigestOf(body));
        if (fields.Kind == RunKind.Batch)
        {
            return submission.Items.Count is 0 or > MaxItems
                ? RouterError.Invalid($"'items' must be a list of 1 to {MaxItems} requests, and has {submission.Items.Count}.", "items")
                : RequestReader.Split(shared, optionsAtTop: true).Then<RunSubmission>(_ => submission);
        }

        return items.Exists() ? RouterError.Invalid("'items' needs \"kind\": \"batch\".", "items")
            : fields is { Kind: RunKind.Route, Agent: not null } ? RouterError.Invalid("'agent' needs \"kind\": \"agent\".", "agent")
            : RequestReader
                .ReadRoute(shared)
                .Then<RunSubmission>(request =>
                    (
                        Dispatcher.Check(config, request)
                        ?? (fields.Kind == RunKind.Agent ? (fields.Agent ?? new()).Check(request, caller, config) : null)
                    )
                        is { } fault
                        ? fault
                    : config.FindModel(request.Model) is { } named && !caller.MayUse(named)
                        ? new RouterError(ErrorCode.ModelNotAllowed, $"This key may not use {named.Id}.") { Param = "model" }
                    : submission with { Request = request }
                );
    }

    /// <summary>For a request to /v1/route that is handed off. Its time limit was for the wait, and not for the run.</summary>
    public static RunSubmission HandOff(JsonElement body, ChatRequest request) =>
        new(new(), request with { Options = request.Options with { TimeoutMs = null } }, [], default, DigestOf(body));

    /// <summary>An item's own fields over those beside `items`.</summary>
    public static Result<ChatRequest> ReadItem(JsonElement item, JsonElement shared)
    {
        var body = shared.Editable();
        item.Fields().ToList().ForEach(field => body[field.Name] = field.Value.Node());
        return item.IsObject()
            ? RequestReader.ReadRoute(Wire.Element(body))
            : RouterError.Invalid("An item must be an object, such as {\"query\": \"...\"}.");
    }

    // The same JSON is the same body, however it is spaced or ordered.
    private static string DigestOf(JsonElement body) => Digest.Of(Sorted(body)!.ToBytes().Span);

    private static JsonNode? Sorted(JsonElement json) =>
        json.IsObject()
            ? new JsonObject(
                json.Fields()
                    .Reverse()
                    .DistinctBy(field => field.Name)
                    .OrderBy(field => field.Name, StringComparer.Ordinal)
                    .Select(field => KeyValuePair.Create(field.Name, Sorted(field.Value)))
            )
        : json.IsArray() ? new JsonArray([.. json.Items().Select(Sorted)])
        : json.Node();
}
