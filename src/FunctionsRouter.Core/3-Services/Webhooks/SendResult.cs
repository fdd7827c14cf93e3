namespace FunctionsRouter.Core.Webhooks;

/// <param name="Error">Null if the receiver has taken the event.</param>
internal sealed record SendResult(string? Error)
{
    public int? HttpStatus { get; init; }

    public TimeSpan? RetryAfter { get; init; }

    /// <summary>No later attempt could succeed.</summary>
    public bool IsFinal { get; init; }
}
