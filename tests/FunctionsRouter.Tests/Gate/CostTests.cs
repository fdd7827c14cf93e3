using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Gate;

public class CostTests
{
    [Theory]
    [InlineData(3, true)]
    [InlineData(4, false)]
    public void A_hold_must_fit_beside_what_is_spent_and_held(int usd, bool fits)
    {
        var ledger = CostLedger.Empty.TryHold("ended", 5, 10).TryHold("running", 4, 10).Settle("ended", 3);
        Assert.Equal(fits, ledger.TryHold("next", usd, 10).Held.ContainsKey("next"));
    }

    [Fact]
    public void A_call_that_a_crash_cut_off_counts_as_paid_for()
    {
        var ledger = CostLedger.Empty.TryHold("call", 6, 10).TryHold("call", 6, 10);
        Assert.Equal((6, 0), (ledger.Spent, ledger.Held.Count));
    }

    [Theory]
    [InlineData("", false, 1500)]
    [InlineData("'max_tokens': 5000", false, 5000)]
    [InlineData("'max_tokens': 5000", true, 1500)]
    [InlineData("'max_tokens': 20000", false, 8192)]
    [InlineData("'max_tokens': 20000, 'n': 2", false, 16384)]
    [InlineData("'max_tokens': 100, 'best_of': 3", false, 300)]
    public void An_answer_abandoned_after_ten_seconds_is_charged_its_likely_length(string fields, bool limitWasAdded, int output) =>
        Assert.Equal(
            (100 + output) / 1_000_000m,
            Charge.For(Ended(Outcome.Timeout), Priced.Request(fields), Priced.Model(), TimeSpan.FromSeconds(10), limitWasAdded).CostUsd
        );

    [Theory]
    [InlineData("Cancelled", true, null, false, 100)]
    [InlineData("Cancelled", true, 30, true, 130)]
    [InlineData("Cancelled", false, 30, false, 130)]
    [InlineData("Transient", false, null, false, null)]
    public void Other_failures_are_charged_what_was_seen_of_them(string outcome, bool stream, int? output, bool estimated, int? tokens)
    {
        var call = Ended(Enum.Parse<Outcome>(outcome), output is { } seen ? new(100, seen) { Estimated = estimated } : null);
        Assert.Equal(tokens / 1_000_000m, Charge.For(call, Priced.Request(stream: stream), Priced.Model(), default, false).CostUsd);
    }

    [Fact]
    public void An_estimate_covers_fields_outside_the_prompt_and_the_tier_that_was_asked_for()
    {
        var request = Priced.Request($"'service_tier': 'priority', 'extra': '{new string('x', 298)}'");
        var usage = Charge.For(Ended(Outcome.Timeout), request, Priced.Model(), default, false).Usage;
        Assert.Equal((200, "priority"), (usage!.Input, usage.ServiceTier));
    }

    private static Core.Providers.ProviderResult Ended(Outcome outcome, TokenUsage? usage = null) => new(null, new(outcome, ""), usage);
}
