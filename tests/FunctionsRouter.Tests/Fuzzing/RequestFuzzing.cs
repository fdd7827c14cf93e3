using System.Text;

namespace FunctionsRouter.Tests.Fuzzing;

public class RequestFuzzing(RouterFixture fixture) : FuzzTest(fixture)
{
    [Fact]
    public async Task A_damaged_request_of_any_format_for_any_provider_is_answered_or_refused()
    {
        await UseEveryKindAsync();
        var keys = new[] { Admin, await Admin.NewKeyAsync("{'privacy': {'action': 'mask'}, 'budget': {'usd': 1000000}}") };
        foreach (var (path, body) in ValidRequests.All)
        {
            var answer = await Admin.PostAsync(path, body.Replace("MODEL", "openai").Replace("STREAM", "false"));
            Assert.True(answer.Status == 200 || body.Contains("json_schema", StringComparison.Ordinal) && answer.Status > 404, answer.Text);
        }

        await Fuzz.RunAsync(
            600,
            async random =>
            {
                var (path, valid) = random.Pick(ValidRequests.All);
                var body = Damaged(valid, random);
                var answer = await random.Pick(keys).PostAsync(path, Encoding.UTF8.GetBytes(body));
                AssertTyped(answer, $"{path} {body}");
                return answer.Status == 200;
            }
        );
    }

    [Fact]
    public async Task A_damaged_run_is_refused_or_comes_to_an_end()
    {
        await UseEveryKindAsync();
        await Fuzz.RunAsync(
            12,
            async random =>
            {
                var body = Damaged(random.Pick(ValidRequests.Runs), random);
                var answer = await Admin.PostAsync("/v1/runs", Encoding.UTF8.GetBytes(body));
                AssertTyped(answer, body);
                if (answer.Status == 202)
                {
                    var run = await Admin.FinishedAsync(answer["id"]);
                    Assert.False(run.Text.Contains("internal_error", StringComparison.Ordinal), $"{body}\n{run.Text}");
                }

                return answer.Status == 202;
            }
        );
    }

    private static string Damaged(string valid, Random random) =>
        Damage.Json(valid.Replace("MODEL", random.Pick(Kinds)).Replace("STREAM", random.Pick("true", "false")), random);
}
