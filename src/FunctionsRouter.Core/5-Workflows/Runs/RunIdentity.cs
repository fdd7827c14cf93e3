using System.Diagnostics;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Runs;

/// <summary>Whose run a step belongs to. It holds no secret, since Durable keeps it.</summary>
/// <param name="TokenModels">The narrower list of a token, if a token submitted it.</param>
internal sealed record RunIdentity(
    string Id,
    string KeyId,
    bool IsToken,
    IReadOnlyList<string>? TokenModels,
    DateTimeOffset Expires,
    string? TraceParent
)
{
    /// <summary>Of the rules that it began under, and keeps to the end. Runs of version 1 did not store it.</summary>
    public int Version { get; init; } = 1;

    /// <summary>An item of a batch may name another, unless this one is proven.</summary>
    public EndUser? User { get; init; }

    /// <summary>As in <see cref="RunRecord"/>.</summary>
    public string? StoreId { get; init; }

    /// <summary>The options that it was submitted with. Their guards hold for every step, whatever that step's request says.</summary>
    public RouteOptions? Options { get; init; }

    /// <summary>As in <see cref="RequestContext"/>.</summary>
    public string? Session { get; init; }

    /// <summary>As in <see cref="RequestContext"/>.</summary>
    public string? SessionName { get; init; }

    /// <summary>The submitter's headers that are meant for providers.</summary>
    public IReadOnlyDictionary<string, string>? Headers { get; init; }

    /// <summary>A span for one activity, in the trace of the request that submitted the run.</summary>
    public Activity? StartSpan(string name, string step) =>
        RouterTelemetry.StartUnder(TraceParent, name, ActivityKind.Internal)?.SetTag("router.run_id", Id).SetTag("router.step", step);
}
