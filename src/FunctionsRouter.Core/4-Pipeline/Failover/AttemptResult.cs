using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Failover;

internal sealed record AttemptResult(Model Model, Attempt Attempt, ProviderResult? Call)
{
    public Reply? Reply => Attempt.Outcome == Outcome.Success ? Call?.Reply : null;
}
