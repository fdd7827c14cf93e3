using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Circuits;

/// <param name="Asked">The provider named this time, or a person must act first. No probe brings it forward.</param>
internal sealed record Opening(DateTimeOffset Until, Outcome Cause, bool Asked)
{
    public static Opening? Latest(Opening? a, Opening? b) => a is null || b?.Until > a.Until ? b : a;

    public static Opening Cooldown(Outcome cause, CircuitSettings settings, DateTimeOffset now) =>
        new(now.AddMilliseconds(settings.CooldownMs), cause, Asked: false);
}
