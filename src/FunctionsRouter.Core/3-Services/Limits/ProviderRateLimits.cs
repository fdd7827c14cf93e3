using System.Runtime.CompilerServices;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Limits;

/// <summary>Counts down from what providers last said is left, to skip a call that would only earn a 429.</summary>
internal sealed class ProviderRateLimits(TimeProvider time)
{
    // A reset header names the time of a full refill. Some allowance is back long before.
    private static readonly TimeSpan LongestTrust = TimeSpan.FromSeconds(10);

    // Entries go when the configuration that holds their model does.
    private readonly ConditionalWeakTable<Model, Remainder> _known = [];

    public void Note(Model model, ProviderAllowance allowance)
    {
        var now = time.GetUtcNow();
        DateTimeOffset Until(long? left, TimeSpan? reset) =>
            left is null ? now : now + (reset > LongestTrust ? LongestTrust : reset ?? TimeSpan.FromSeconds(1));
        var providerLimits = new Remainder(
            Until(allowance.Requests, allowance.RequestsReset),
            Until(allowance.Tokens, allowance.TokensReset)
        )
        {
            Requests = allowance.Requests ?? 0,
            Tokens = allowance.Tokens ?? 0,
        };
        _known.AddOrUpdate(model, providerLimits);
    }

    public Refusal? Take(Reservation reservation, Model model, long tokens)
    {
        if (!_known.TryGetValue(model, out var left))
        {
            return null;
        }

        var now = time.GetUtcNow();
        lock (left)
        {
            var until =
                now < left.RequestsUntil && left.Requests < 1 ? left.RequestsUntil
                : now < left.TokensUntil && left.Tokens < tokens ? left.TokensUntil
                : now;
            if (until > now)
            {
                return new(Outcome.ModelLimited, "The provider's rate-limit headers say that its allowance is used up.", until);
            }

            left.Requests--;
            left.Tokens -= tokens;
            reservation.OnUnused = Returning(left, tokens);
            return null;
        }
    }

    // Otherwise one key's long prompt, which the provider refused, would keep other keys from the model.
    private static Action Returning(Remainder left, long tokens) =>
        () =>
        {
            lock (left)
            {
                left.Tokens += tokens;
            }
        };

    private sealed record Remainder(DateTimeOffset RequestsUntil, DateTimeOffset TokensUntil)
    {
        public long Requests { get; set; }

        public long Tokens { get; set; }
    }
}
