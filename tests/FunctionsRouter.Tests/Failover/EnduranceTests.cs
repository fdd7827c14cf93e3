using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Failover;

public class EnduranceTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Whole = "one two three four five six";

    [Fact]
    public async Task Ten_thousand_requests_get_whole_answers_while_the_first_choice_fails_30_percent()
    {
        // The circuit stays shut, so that the failing model is tried throughout.
        await ConfigureAsync("'retry': {'max_retries': 1}, 'circuit': {'failure_threshold': 1000000}");
        Fake.Set(
            new()
            {
                Model = "a",
                Fault = FaultKind.Mixed,
                Rate = 0.3,
                Text = Whole,
            }
        );
        Fake.Set(new() { Model = "b", Text = Whole });

        await Parallel.ForAsync(
            0,
            10_000,
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (i, _) =>
            {
                var answer = await (i % 2 == 0 ? Admin.RouteAsync() : Admin.StreamAsync("'stream_recovery': 'buffer'"));
                Assert.Equal((Whole, i % 2 == 1), (i % 2 == 0 ? answer["answer"] : answer.Streamed, answer.IsDone));
            }
        );
        Assert.InRange(Fake.Count("b"), 500, 1300);
    }

    [Fact]
    public async Task Under_any_faults_a_success_is_a_whole_answer()
    {
        var whole = 0;
        await Seeded.CheckAsync(
            60,
            async random =>
            {
                await ConfigureAsync(
                    $"'circuit': {{'failure_threshold': 1000000, 'long_cooldown_ms': 0}}, 'retry': {{'max_retries': {random.Next(3)}}}"
                );
                foreach (var model in new[] { "a", "b" })
                {
                    // A circuit that an earlier seed left open would have every later request refused.
                    (await Admin.SendAsync("DELETE", $"/v1/admin/circuits/{model}")).Expect(204);
                    var fault = random.Pick([.. Enum.GetValues<FaultKind>().Except([FaultKind.Hang, FaultKind.Stall])]);
                    Fake.Set(
                        new()
                        {
                            Model = model,
                            Fault = fault,
                            Times = random.Next(4),
                            AfterWords = random.Next(7),
                            Text = Whole,
                        }
                    );
                }

                var answer = await Admin.StreamAsync($"'stream_recovery': '{random.Pick("error", "continue", "buffer")}'");
                Assert.True(
                    answer.IsDone
                        ? answer.Streamed == Whole
                        : (answer.Status == 200 ? answer.Events[^1] : answer.Json).Get("error").Exists(),
                    answer.Text
                );
                whole += answer.IsDone ? 1 : 0;
            }
        );
        Assert.InRange(whole, 20, 59);
    }
}
