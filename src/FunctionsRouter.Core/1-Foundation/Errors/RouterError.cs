namespace FunctionsRouter.Core.Errors;

/// <summary>One thing wrong with a document: where, and what to do about it.</summary>
internal sealed record Fault(string Path, string Problem)
{
    public override string ToString() => $"{Path} {Problem}";
}

/// <summary>Why a request was not served. <c>ErrorEnvelope</c> puts it on the wire.</summary>
internal sealed record RouterError(ErrorCode Code, string Message)
{
    public string? Param { get; init; }

    public TimeSpan? RetryAfter { get; init; }

    public IReadOnlyList<Fault>? Faults { get; init; }

    public static RouterError Invalid(string message, string? param = null) => new(ErrorCode.InvalidRequest, message) { Param = param };

    public static RouterError NotFound(string message) => new(ErrorCode.NotFound, message);

    public static RouterError FromFaults(ErrorCode code, IReadOnlyList<Fault> faults) =>
        new(code, string.Join(" ", faults)) { Param = faults[0].Path, Faults = faults };
}
