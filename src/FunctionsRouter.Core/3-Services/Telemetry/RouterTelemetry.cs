using System.Diagnostics;
using System.Diagnostics.Metrics;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Core.Telemetry;

/// <summary>Traces, metrics and logs, under OpenTelemetry's GenAI conventions. It puts no prompt into them, nor a provider's words about one.</summary>
internal sealed partial class RouterTelemetry
{
    public const string Name = "FunctionsRouter";
    public const string FailoversMetric = "router.failovers";
    public const string CircuitsMetric = "router.circuits.opened";

    private static readonly ActivitySource Source = new(Name);

    private readonly ILogger _logger;
    private readonly Histogram<double> _duration;
    private readonly Histogram<long> _tokens;
    private readonly Counter<double> _cost;
    private readonly Counter<long> _requests;
    private readonly Counter<long> _failovers;
    private readonly Counter<long> _circuits;

    public RouterTelemetry(IMeterFactory meters, ILogger<RouterTelemetry> logger)
    {
        var meter = meters.Create(Name);
        _logger = logger;
        _duration = meter.CreateHistogram<double>(
            "gen_ai.client.operation.duration",
            "s",
            advice: new() { HistogramBucketBoundaries = [.. Enumerable.Range(0, 14).Select(i => 0.01 * (1 << i))] }
        );
        _tokens = meter.CreateHistogram<long>(
            "gen_ai.client.token.usage",
            "{token}",
            advice: new() { HistogramBucketBoundaries = [.. Enumerable.Range(0, 14).Select(i => 1L << 2 * i)] }
        );
        _cost = meter.CreateCounter<double>("router.cost", "USD");
        _requests = meter.CreateCounter<long>("router.requests", "{request}");
        _failovers = meter.CreateCounter<long>(FailoversMetric, "{request}");
        _circuits = meter.CreateCounter<long>(CircuitsMetric, "{circuit}");
    }

    public static bool IsTracing => Source.HasListeners();

    public static Activity? Start(string name) => Source.StartActivity(name).WithParentsCaller();

    /// <summary>A span under a W3C parent. With tracing off the parent is still carried on, so that providers see the caller's trace.</summary>
    public static Activity? StartUnder(string? traceParent, string name, ActivityKind kind, string? traceState = null)
    {
        var hasParent = ActivityContext.TryParse(traceParent, traceState, isRemote: true, out var parent);
        if (!hasParent && IsTracing)
        {
            // The host's own span is not exported, so it would be a parent that nobody can see.
            Activity.Current = null;
        }

        var span = Source.StartActivity(name, kind, parent);
        if (span is null && hasParent)
        {
            span = new Activity(name) { TraceStateString = traceState };
            span.SetParentId(traceParent!).Start();
        }

        return span;
    }

    public static Activity? StartAttempt(Model model, ModelRequest request) =>
        IsTracing ? Source.StartActivity($"{Operation(request.Kind)} {model.Config.Model}", ActivityKind.Client) : null;

    /// <summary>Notes when a stream's first piece came.</summary>
    public static Func<Reply, ValueTask>? Timed(Activity? span, Func<Reply, ValueTask>? forward, TimeProvider time) =>
        span is { IsAllDataRequested: true } && forward is not null ? NotingFirstPiece(span, forward, time) : forward;

    public void EndAttempt(Activity? span, RequestContext context, Model model, Attempt attempt, Reply? reply, TokenUsage? usage)
    {
        var failure = attempt.Outcome == Outcome.Success ? null : RouterJson.Name(attempt.Outcome);
        if (failure is not null && attempt.MadeCall() && attempt.Outcome != Outcome.Cancelled)
        {
            LogFailedAttempt(context.Id, model.Id, failure, attempt.Status is { } status ? $"{status}" : "none");
        }

        if (span is null && !_duration.Enabled)
        {
            return;
        }

        var tags = new TagList
        {
            { "gen_ai.operation.name", Operation(model.Kind) },
            { "gen_ai.provider.name", ProviderName(model.Provider) },
            { "gen_ai.request.model", model.Config.Model },
            { "router.model", model.Id },
        };
        foreach (var (name, value) in tags)
        {
            span?.SetTag(name, value);
        }

        span?.SetTag("gen_ai.usage.input_tokens", attempt.InputTokens)
            .SetTag("gen_ai.usage.output_tokens", attempt.OutputTokens)
            .SetTag("gen_ai.response.finish_reasons", reply?.Choices.Select(choice => choice.FinishReason).ToArray())
            .SetTag("error.type", failure)
            .SetStatus(failure is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error);
        span?.AddCharge(attempt, usage);
        if (attempt.MadeCall())
        {
            _duration.Record(attempt.DurationMs / 1000, failure is null ? tags : With(tags, "error.type", failure));
        }

        if (attempt is { InputTokens: { } input, OutputTokens: { } output })
        {
            _tokens.Record(input, With(tags, "gen_ai.token.type", "input"));
            _tokens.Record(output, With(tags, "gen_ai.token.type", "output"));
            _cost.Add((double)(attempt.CostUsd ?? 0), tags);
        }
    }

    public void EndRequest(RequestContext context, string? model, RouterError? error, bool fellBack)
    {
        var outcome = error is null ? "success" : RouterJson.Name(error.Code);
        var type = context.Classification?.QueryType;
        _requests.Add(1, new("router.model", model), new("router.query_type", type), new("router.outcome", outcome));
        if (fellBack)
        {
            _failovers.Add(1, KeyValuePair.Create("router.model", (object?)model));
        }

        Activity
            .Current?.SetTag("router.model", model)
            .SetTag("router.query_type", type)
            .SetTag("router.outcome", outcome)
            .SetTag("router.cache", context.CacheStatus)
            .SetTag("router.similarity", context.Similarity);
        LogRequest(context.Id, context.Caller.KeyId, type, model, outcome);
    }

    public void CircuitOpened(Model model, DateTimeOffset until, Outcome cause)
    {
        _circuits.Add(1, KeyValuePair.Create("router.model", (object?)model.Id));
        LogCircuitOpened(model.Id, until, cause);
    }

    private static Func<Reply, ValueTask> NotingFirstPiece(Activity span, Func<Reply, ValueTask> forward, TimeProvider time)
    {
        var isNoted = false;
        return piece =>
        {
            if (!isNoted && piece.First.HasOutput)
            {
                isNoted = true;
                span.SetTag(LangfuseAttributes.FirstOutput, time.GetUtcNow().UtcDateTime.ToString("O"));
            }

            return forward(piece);
        };
    }

    private static TagList With(TagList tags, string name, string value) => [.. tags, new(name, value)];

    private static string Operation(ModelKind kind) =>
        kind switch
        {
            ModelKind.Chat => "chat",
            ModelKind.Embedding => "embeddings",
            _ => "generate_content",
        };

    private static string ProviderName(Provider provider) =>
        provider.Kind switch
        {
            ProviderKind.AzureOpenAI => "azure.ai.openai",
            ProviderKind.Gemini => "gcp.gemini",
            ProviderKind.Bedrock => "aws.bedrock",
            ProviderKind.Vertex => "gcp.vertex_ai",
            var kind => RouterJson.Name(kind),
        };

    [LoggerMessage(1, LogLevel.Information, "Request {RequestId} of key {KeyId} was {QueryType}, went to {Model}, and ended in {Outcome}")]
    private partial void LogRequest(string requestId, string keyId, string? queryType, string? model, string outcome);

    [LoggerMessage(2, LogLevel.Warning, "Request {RequestId}: {Model} failed with {Outcome}, HTTP status {Status}")]
    private partial void LogFailedAttempt(string requestId, string model, string outcome, string status);

    [LoggerMessage(3, LogLevel.Warning, "The circuit of {Model} is open until {Until:u} after {Cause}")]
    private partial void LogCircuitOpened(string model, DateTimeOffset until, Outcome cause);
}
