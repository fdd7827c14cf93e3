using System.Text.RegularExpressions;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Failover;

/// <summary>
/// Each script is all that happens, to the end. "a:Transient" is a call and its outcome, "+3" asks for a wait of three seconds,
/// "!" marks a refused hint, and a bare number is the policy's pause in seconds. Models whose names begin with p are a pool.
/// </summary>
public class PolicyTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;
    private static readonly FailoverRules Inline = new(new() { Jitter = false }, Start.AddSeconds(100), Reasks: 1);
    private static readonly FailoverRules Run = Inline with
    {
        Retry = Inline.Retry with { MaxRetries = 0 },
        ExtraRounds = 1,
        MaxRoundDelayMs = 10_000,
        WaitsForLimits = true,
    };

    [Theory]
    [InlineData("a b", "a:Transient 0.5 a:Transient 1 a:Transient b:Transient 0.5 b:Transient 1 b:Transient")]
    [InlineData("a b", "a:RateLimited+2 2 a:Success")]
    [InlineData("a b", "a:RateLimited+3 b:Success")]
    [InlineData("a b", "a:Timeout b:Timeout 0.5 b:Timeout 1 b:Timeout")]
    [InlineData("a b", "a:ModelLimited+1 b:ModelLimited+1 1 b:ModelLimited+1 1 b:ModelLimited+1")]
    [InlineData("a b", "a:InvalidRequest b:Success")]
    [InlineData("a b", "a:KeyLimited+1")]
    [InlineData("a b", "a:KeyRevoked")]
    [InlineData("a b", "a:Cancelled")]
    [InlineData("a b", "a:InvalidRequest! a:InvalidRequest! a:InvalidRequest! a:InvalidRequest! b:Success")]
    [InlineData("a b", "a:InvalidRequest! a:Transient 0.5 a:Transient 1 a:Transient b:Success")]
    [InlineData("a b", "a:Transient 0.5 a:InvalidOutput a:Transient 1 a:InvalidOutput b:Success")]
    [InlineData("p1 p2 b", "p1:Transient p2:Transient 0.5 p1:Transient 0.5 p2:Transient b:Success")]
    [InlineData("p1 p2 b", "p1:RateLimited+2 p2:RateLimited+1 1 p2:Success")]
    [InlineData("p1 p2 b", "p1:InvalidRequest! p1:Transient p2:Transient 0.5 p1:Transient 0.5 p2:Success")]
    [InlineData("p1 p2 b", "p1:InvalidOutput p1:Success")]
    [InlineData("a p1 p2", "a:Credentials p1:Transient p2:Transient 0.5 p1:Success")]
    [InlineData("a p1 p2", "a:Transient 0.5 a:Transient 1 a:Transient p1:Transient p2:Transient 0.5 p1:Success")]
    [InlineData("", "")]
    public void A_request_retries_and_fails_over_by_the_rules(string models, string script) => Play(Plan(models), Inline, script);

    [Theory]
    [InlineData("a b", "a:Transient b:Transient 0.5 a:Transient b:Transient")]
    [InlineData("a b", "a:InvalidRequest b:Transient 0.5 b:Transient")]
    [InlineData("a b", "a:KeyLimited+30 30 a:Success")]
    [InlineData("a b", "a:Transient b:KeyLimited+30 30 a:Success")]
    [InlineData("a b", "a:KeyLimited")]
    [InlineData("a b", "a:OverBudget b:Transient 0.5 b:Transient")]
    [InlineData("a b", "a:OverBudget+30 b:Credentials 30 a:Success")]
    [InlineData("a b", "a:ModelLimited+30 b:Transient 0.5 b:Transient 29.5 a:Success")]
    [InlineData("a b", "a:RateLimited+30 b:Credentials 10 a:Success")]
    [InlineData("a", "a:ModelLimited+50 50 a:ModelLimited+50")]
    [InlineData("a", "a:ModelLimited+30 30 a:ModelLimited+30 30 a:Transient 2 a:Transient")]
    [InlineData("a", "a:RateLimited+1 1 a:RateLimited+1 2 a:RateLimited+1 4 a:RateLimited+1 8 a:RateLimited+1 16 a:Success")]
    [InlineData("a", "a:RateLimited+5 5 a:RateLimited+92 92 a:RateLimited+1 1.5 a:Success")]
    [InlineData("p1 p2 b", "p1:Transient p2:Transient b:Success")]
    [InlineData("p1 p2", "p1:Transient p2:Transient 0.5 p1:Transient p2:Transient")]
    [InlineData("p1 p2 b", "p1:ModelLimited+1 p2:ModelLimited+2 b:Success")]
    [InlineData("a b", "a:RateLimited+1 b:RateLimited+2 1 a:Success")]
    [InlineData("a", "a:RateLimited+0 a:Success")]
    [InlineData("a b", "a:ModelLimited+1 b:Transient 0.5 b:Transient 0.5 a:Success")]
    public void A_run_goes_round_again_and_waits_out_limits(string models, string script) => Play(Plan(models), Run, script);

    [Theory]
    [InlineData("a:OverBudget+5 b:Transient 0.5 b:Transient")]
    [InlineData("a:OverBudget+1 b:RateLimited+5 5 b:Success")]
    [InlineData("a:KeyLimited+30 10 a:Success")]
    [InlineData("a:KeyLimited 0.5 a:Success")]
    public void A_run_from_before_limits_were_waited_out_keeps_its_decisions(string script) =>
        Play(Plan("a b"), Run with { WaitsForLimits = false }, script);

    [Theory]
    [InlineData("p1:ModelLimited+1 p2:ModelLimited+2 1 p1:ModelLimited+1")]
    [InlineData("p1:ModelLimited+1 p2:Transient")]
    public void Without_retries_a_pool_still_waits_once_for_its_own_limit(string script) =>
        Play(Plan("p1 p2"), Inline with { Retry = Run.Retry }, script);

    [Fact]
    public void A_model_that_refused_a_hint_is_asked_again_before_any_other() =>
        Assert.Equal(
            "b",
            FailoverPolicy.Next(Plan("a b"), [new("b", Outcome.InvalidRequest) { RefusedHints = ["seed"] }], Inline, Start, 0)?.Model
        );

    [Fact]
    public void No_pause_reaches_the_deadline() =>
        Play(Plan("a b"), Inline with { Deadline = Start.AddSeconds(0.5) }, "a:Transient b:Transient");

    [Fact]
    public void No_other_model_is_tried_once_the_deadline_has_come() =>
        Assert.Null(FailoverPolicy.Next(Plan("a b"), [new("a", Outcome.Credentials)], Inline, Inline.Deadline, 0));

    [Fact]
    public void An_overflow_rules_out_every_window_that_is_no_larger() =>
        Play([new("a", 10), new("b", 10), new("c", 5), new("d", 11)], Inline, "a:ContextOverflow d:Success");

    [Theory]
    [InlineData(0, 250)]
    [InlineData(1, 500)]
    public void Jitter_takes_up_to_half_off_a_pause(double chance, int ms) =>
        Assert.Equal(
            TimeSpan.FromMilliseconds(ms),
            FailoverPolicy.Next(Plan("a"), [new("a", Outcome.Transient)], Inline with { Retry = new RetrySettings() }, Start, chance)!.Wait
        );

    [Fact]
    public void The_loser_of_a_hedge_keeps_its_turn() =>
        Assert.Equal(
            "b",
            FailoverPolicy.Next(Plan("a b"), [new("a", Outcome.Credentials), new("b", Outcome.Cancelled)], Inline, Start, 0)?.Model
        );

    private static List<Candidate> Plan(string models) =>
        [.. models.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(id => new Candidate(id, null, id[0] == 'p' ? "pool" : null))];

    private static void Play(List<Candidate> plan, FailoverRules rules, string script)
    {
        var answers = Regex.Matches(script, @":(?<outcome>\w+)(\+(?<wait>\d+))?(?<hint>!)?");
        var (now, attempts, played) = (Start, new List<Attempt>(), "");
        while (FailoverPolicy.Next(plan, attempts, rules, now, 0) is { } next)
        {
            now += next.Wait;
            played += next.Wait > TimeSpan.Zero ? $" {next.Wait.TotalSeconds} {next.Model}" : $" {next.Model}";
            if (answers.ElementAtOrDefault(attempts.Count) is not { Groups: var parts } answer)
            {
                break;
            }

            played += answer.Value;
            attempts.Add(
                new(next.Model, Enum.Parse<Outcome>(parts["outcome"].Value))
                {
                    Round = next.Round,
                    RetryAt = int.TryParse(parts["wait"].Value, out var seconds) ? now.AddSeconds(seconds) : null,
                    RefusedHints = parts["hint"].Success ? ["temperature"] : null,
                }
            );
        }

        Assert.Equal(script, played.Trim());
    }
}
