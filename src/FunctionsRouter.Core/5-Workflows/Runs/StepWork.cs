using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Runs;

/// <summary>One attempt of a run under way.</summary>
internal sealed record StepWork(AttemptInput Input, RunStore Store, RequestContext Context, ChatRequest Request, TimeProvider Time)
{
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromSeconds(15);

    /// <summary>The requests for the parts of its schema, if that is split.</summary>
    public IReadOnlyList<ChatRequest> Parts { get; init; } = [];

    /// <summary>Adds a line to the run's history. Without a name it replaces this attempt's last line.</summary>
    public Task NoteAsync(string what, string? model, string detail, string? name = null) =>
        Input.Step.IsQuiet
            ? Task.CompletedTask
            : Store.NoteAsync($"{Input.Step.Name}/{name ?? $"{Input.Number}"}", new(Time.GetUtcNow(), what, model, detail));

    /// <summary>When to ask again for what was refused: less often the longer it takes, so that waiting stays cheap, but before the deadline.</summary>
    public DateTimeOffset? NextLook(Refusal refusal)
    {
        var now = Time.GetUtcNow();
        var backoff = new[] { (now - Input.StartedAt) / 8, (Context.Deadline - now) / 2, LongestBackoff }.Min();
        return refusal.IsFinal ? null
            : refusal.Until < now + backoff ? now + backoff
            : refusal.Until;
    }
}
