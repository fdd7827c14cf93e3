using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Runs;

namespace FunctionsRouter.Functions.Description;

// These bodies are read and written without a record, so that unknown fields pass through. The records here describe them, and tests hold them to it.
internal record RouteBody : RouteOptions
{
    public string? Query { get; init; }

    public IReadOnlyList<JsonObject>? Messages { get; init; }

    public string? Model { get; init; }

    public bool? Stream { get; init; }

    public JsonElement? ResponseFormat { get; init; }

    public IReadOnlyList<DocumentSource>? Documents { get; init; }
}

internal sealed record RunBody(RunKind? Kind, IReadOnlyList<RouteBody>? Items, int? Concurrency, AgentSpec? Agent) : RouteBody;

internal sealed record ChatBody(string? Model, IReadOnlyList<JsonObject> Messages, bool? Stream, RouteOptions? Router);

internal sealed record EmbeddingBody(string? Model, JsonElement Input, RouteOptions? Router);

internal sealed record ImageBody(string? Model, string Prompt, RouteOptions? Router);

internal record RoutingDecision
{
    public required string ProviderUsed { get; init; }

    public required string ModelUsed { get; init; }

    public required QueryClassification QueryClassification { get; init; }

    public required double RoutingConfidence { get; init; }

    public required string RoutingReasoning { get; init; }

    public required bool UsedFallback { get; init; }

    public string? FallbackReason { get; init; }

    public required double ExecutionTime { get; init; }

    public required DateTimeOffset Timestamp { get; init; }

    public required string RequestId { get; init; }

    public required IReadOnlyList<Attempt> Attempts { get; init; }

    public decimal? CostUsd { get; init; }

    public required bool Cached { get; init; }

    public double? Similarity { get; init; }

    public DocumentReport? Documents { get; init; }

    public ReductionReport? Reduction { get; init; }

    public RewriteReport? Rewrite { get; init; }

    public SplitReport? Split { get; init; }

    public CheckResult? Check { get; init; }
}

internal sealed record RouteResult(
    JsonElement? Answer,
    IReadOnlyList<JsonObject>? ToolCalls,
    string? ReasoningContent,
    string? Refusal,
    string FinishReason,
    JsonObject Usage,
    IReadOnlyList<JsonObject>? Images,
    JsonObject? Audio,
    IReadOnlyList<JsonObject>? Annotations,
    IReadOnlyList<JsonElement>? Citations,
    IReadOnlyList<JsonObject>? ContentBlocks,
    JsonObject? FunctionCall,
    JsonObject? Logprobs,
    string? NativeFinishReason,
    IReadOnlyList<JsonObject>? Choices,
    JsonObject? ProviderFields
) : RoutingDecision;

internal sealed record ChatCompletion(
    string Id,
    string Object,
    long Created,
    string Model,
    IReadOnlyList<JsonObject> Choices,
    JsonObject Usage,
    RoutingDecision Router
);

internal sealed record MediaResult(IReadOnlyList<JsonObject> Data, RoutingDecision Router);

internal sealed record ErrorDetail(
    string Message,
    string Type,
    ErrorCode Code,
    string? Param,
    bool Retryable,
    string RequestId,
    IReadOnlyList<Attempt> Attempts,
    IReadOnlyList<Fault>? Faults
);

internal sealed record ErrorBody(ErrorDetail Error);

internal sealed record MessagesBody(
    string? Model,
    IReadOnlyList<JsonObject> Messages,
    int? MaxTokens,
    JsonElement? System,
    bool? Stream,
    RouteOptions? Router
);

internal sealed record MessageResult(
    string Id,
    string Type,
    string Role,
    string Model,
    IReadOnlyList<JsonObject> Content,
    string StopReason,
    string? StopSequence,
    JsonObject Usage,
    JsonObject? ProviderFields,
    RoutingDecision Router
);

internal sealed record MessagesErrorBody(string Type, ErrorDetail Error, string RequestId);
