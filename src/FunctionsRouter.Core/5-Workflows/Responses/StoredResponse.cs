using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Responses;

/// <summary>One turn. It holds only its own items, so a chain takes storage in proportion to its length.</summary>
/// <param name="Body">The response object without its output.</param>
internal sealed record StoredResponse(
    ResponseId? Previous,
    ResponseStatus Status,
    DateTimeOffset Expires,
    Payload Input,
    Payload Output,
    Payload Body
)
{
    /// <summary>The run of a background response.</summary>
    public string? RunId { get; init; }

    public EndUser? User { get; init; }

    /// <summary>The <see cref="ToolNames"/> by which the run's answer is to be read.</summary>
    public Payload? Names { get; init; }
}

/// <summary>A stored response, with who found it and the version of its row.</summary>
internal sealed record FoundResponse(Caller Reader, ResponseId Id, StoredResponse Value, string Version)
{
    public bool IsPending => Value.Status < ResponseStatus.Completed;
}
