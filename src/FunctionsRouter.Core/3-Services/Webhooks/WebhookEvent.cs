namespace FunctionsRouter.Core.Webhooks;

/// <param name="Identity">The same wherever and however often this event is noticed.</param>
/// <param name="Data">Ids and figures. Never a prompt, an answer or a provider's words.</param>
internal sealed record WebhookEvent(string Type, string Identity, DateTimeOffset At, object Data)
{
    /// <summary>Until then it may be noticed again, and must be known as a repeat.</summary>
    public DateTimeOffset RepeatsUntil { get; init; } = At.AddDays(7);

    public string Body() =>
        RouterJson.Serialize(
            new
            {
                Type,
                Timestamp = At.UtcDateTime,
                Data,
            }
        );
}
