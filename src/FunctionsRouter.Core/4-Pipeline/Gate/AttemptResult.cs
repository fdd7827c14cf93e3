using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <param name="Call">Null if no call was made.</param>
internal sealed record AttemptResult(Model Model, Attempt Attempt, ProviderResult? Call)
{
    /// <summary>Why the gate made no call.</summary>
    public Refusal? Refusal { get; private init; }

    public Reply? Reply => Attempt.Outcome == Outcome.Success ? Call?.Reply : null;

    /// <summary>For a model that has a fallback. Reasoning alone is better than an error, and worse than another model's answer.</summary>
    public AttemptResult NeedingAnAnswer() =>
        Reply is not null && Call!.OnlyReasoned
            ? this with
            {
                Attempt = Attempt with { Outcome = Outcome.EmptyAnswer, Error = "The model gave reasoning, and no answer." },
            }
            : this;

    public static AttemptResult Refused(Model model, Refusal refusal) =>
        new(model, new(model.Id, refusal.Outcome) { Error = refusal.Reason, RetryAt = refusal.Until }, null) { Refusal = refusal };
}
