using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Failover;

public class PolicyProperties
{
    [Fact]
    public void The_policy_always_ends_within_its_budget_and_stops_at_the_first_answer() =>
        Seeded.Check(
            5000,
            random =>
            {
                List<Candidate> plan =
                [
                    .. Enumerable
                        .Range(0, random.Next(1, 5))
                        .Select(i => new Candidate($"m{i}", random.Next(3) == 0 ? null : random.Next(1, 4))),
                ];
                var (now, attempts) = (DateTimeOffset.UnixEpoch, new List<Attempt>());
                var retry = new RetrySettings { MaxRetries = random.Next(4), MaxDelayMs = random.Next(3000) };
                var rules = new FailoverRules(retry, now.AddSeconds(random.Next(1, 3000)), random.Next(3), 60_000, random.Next(3))
                {
                    RefusalEnds = random.Next(2) == 0,
                };
                var budget = plan.Count * (rules.ExtraRounds + 1) * (Math.Max(1, retry.MaxRetries) + 1 + rules.Reasks + 1);
                var outcomes = Enum.GetValues<Outcome>().Except([Outcome.Cancelled]).ToArray();

                while (FailoverPolicy.Next(plan, attempts, rules, now, random.NextDouble()) is { } next)
                {
                    Assert.DoesNotContain(
                        attempts,
                        attempt =>
                            attempt.Outcome is Outcome.Success or Outcome.ContentPolicy
                            || rules.RefusalEnds && attempt.Outcome == Outcome.InvalidRequest
                    );
                    Assert.DoesNotContain(
                        attempts,
                        attempt =>
                            attempt.Model == next.Model
                            && attempt.Outcome
                                is Outcome.QuotaExhausted
                                    or Outcome.Credentials
                                    or Outcome.ContextOverflow
                                    or Outcome.InvalidRequest
                    );
                    Assert.Contains(plan, candidate => candidate.Model == next.Model);
                    Assert.True(attempts.Count < budget && (now += next.Wait) < rules.Deadline);

                    var outcome = random.Next(2) == 0 ? Outcome.Transient : outcomes[random.Next(outcomes.Length)];
                    attempts.Add(
                        new(next.Model, outcome)
                        {
                            Round = next.Round,
                            RetryAt = random.Next(3) == 0 ? now.AddMilliseconds(random.Next(10_000)) : null,
                        }
                    );
                    now = now.AddMilliseconds(random.Next(500));
                }

                // With time to spare, plain failures never end it before each model has had its turn.
                if (attempts.TrueForAll(attempt => attempt.Outcome == Outcome.Transient) && now.AddMinutes(1) < rules.Deadline)
                {
                    Assert.Equal(plan.Select(candidate => candidate.Model), attempts.Select(attempt => attempt.Model).Distinct());
                }

                Assert.True(attempts[^1].Outcome == Outcome.Success || FinalError.From(attempts, now).Message.Length > 0);
            }
        );

    [Fact]
    public void A_run_gives_up_on_a_limit_only_if_it_outlasts_the_deadline() =>
        Seeded.Check(
            2000,
            random =>
            {
                List<Candidate> plan = [.. Enumerable.Range(0, random.Next(1, 4)).Select(i => new Candidate($"m{i}", null))];
                var (now, attempts) = (DateTimeOffset.UnixEpoch, new List<Attempt>());
                var rules = new FailoverRules(new(), now.AddSeconds(random.Next(1, 300)), random.Next(2), random.Next(5000))
                {
                    WaitsForLimits = true,
                };
                Outcome[] limits = [Outcome.KeyLimited, Outcome.ModelLimited, Outcome.CoolingDown, Outcome.OverBudget];
                while (FailoverPolicy.Next(plan, attempts, rules, now, random.NextDouble()) is { } next)
                {
                    now += next.Wait;
                    Assert.True(now < rules.Deadline);
                    attempts.Add(
                        new(next.Model, limits[random.Next(limits.Length)])
                        {
                            Round = next.Round,
                            RetryAt = now.AddSeconds(random.Next(1, 60)),
                        }
                    );
                }

                var blocking =
                    attempts[^1].Outcome == Outcome.KeyLimited
                        ? [attempts[^1]]
                        : plan.Select(model => attempts.FindLast(attempt => attempt.Model == model.Model));
                Assert.All(blocking, attempt => Assert.True(attempt?.RetryAt >= rules.Deadline));
            }
        );
}
