using System.Diagnostics;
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
    /// <summary>A span for one activity, in the trace of the request that submitted the run.</summary>
    public Activity? StartSpan(string name, string step) =>
        RouterTelemetry.StartUnder(TraceParent, name, ActivityKind.Internal)?.SetTag("router.run_id", Id).SetTag("router.step", step);
}
