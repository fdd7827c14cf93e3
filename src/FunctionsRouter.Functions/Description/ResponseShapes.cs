using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Responses;

namespace FunctionsRouter.Functions.Description;

// As in Shapes.cs, these only describe. OpenAI's specification has the rest of each field.

internal record ResponseFields
{
    public string? Model { get; init; }

    public string? Instructions { get; init; }

    public string? PreviousResponseId { get; init; }

    public bool? Store { get; init; }

    public bool? Background { get; init; }

    public IReadOnlyList<JsonObject>? Tools { get; init; }

    public JsonElement? ToolChoice { get; init; }

    public bool? ParallelToolCalls { get; init; }

    public JsonObject? Text { get; init; }

    public JsonObject? Reasoning { get; init; }

    public string? Truncation { get; init; }

    public int? MaxOutputTokens { get; init; }

    public int? MaxToolCalls { get; init; }

    public double? Temperature { get; init; }

    public double? TopP { get; init; }

    public double? PresencePenalty { get; init; }

    public double? FrequencyPenalty { get; init; }

    public int? TopLogprobs { get; init; }

    public string? ServiceTier { get; init; }

    public string? SafetyIdentifier { get; init; }

    public string? PromptCacheKey { get; init; }

    public JsonObject? Metadata { get; init; }
}

internal sealed record ResponseBody(JsonElement? Input, bool? Stream, IReadOnlyList<string>? Include, RouteOptions? Router)
    : ResponseFields;

/// <param name="Router">How it was routed, or under `error` why it failed.</param>
internal sealed record ResponseObject(
    string Id,
    string Object,
    long CreatedAt,
    long? CompletedAt,
    ResponseStatus Status,
    IReadOnlyList<JsonObject> Output,
    JsonObject Usage,
    JsonObject? Error,
    JsonObject? IncompleteDetails,
    JsonObject? ProviderFields,
    JsonObject? Router
) : ResponseFields;

internal sealed record CompactedResponse(
    string Id,
    string Object,
    long CreatedAt,
    IReadOnlyList<JsonObject> Output,
    JsonObject Usage,
    JsonObject? ProviderFields,
    JsonObject Router
);
