using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Tests.Routing;

public class CheckedAnswerTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Config = """
        'retry': {'max_retries': 0}, 'runs': {'max_retries': 0}, 'routing': {'top_k': 1},
        'tools': {'verify': {'kind': 'http', 'url': 'URL/verify'}},
        'models': [
          {'id': 'weak', 'priority': 9, 'quality': 0.3, 'input_price': 1, 'output_price': 1}, {'id': 'best', 'quality': 0.9, 'input_price': 9, 'output_price': 9},
          {'id': 'middle', 'quality': 0.6, 'input_price': 3, 'output_price': 3}, {'id': 'judge', 'quality': 0.1, 'input_price': 1, 'output_price': 1},
          {'id': 'vectors', 'kind': 'embedding'}
        ]
        """;

    public static TheoryData<string, string, string, string> Escalations =>
        [
            .. from path in new[] { "route", "stream", "run", "batch" }
            from row in new[]
            {
                ("{'model': 'judge'}", "weak", "weak:success judge:success"),
                (
                    "{'model': 'judge'}",
                    "best",
                    "weak:failed_check judge:success middle:failed_check judge:success best:success judge:success"
                ),
                ("{'tool': 'verify'}", "middle", "weak:failed_check middle:success"),
                ("{'agree_with': 'judge'}", "middle", "weak:failed_check judge:success middle:success"),
            }
            select (path, row.Item1, row.Item2, row.Item3),
        ];

    [Theory, MemberData(nameof(Escalations))]
    public async Task An_answer_that_fails_its_check_goes_to_the_next_stronger_model(
        string path,
        string evaluator,
        string right,
        string attempts
    )
    {
        await ArrangeAsync(right);
        var (text, result) = await AskAsync(path, evaluator);

        Assert.Equal(("RIGHT", right), (text, result.Get("model_used").Text()));
        Assert.Equal(
            attempts,
            string.Join(' ', result.Get("attempts").Items().Select(attempt => $"{attempt.Get("model")}:{attempt.Get("outcome")}"))
        );
        Assert.Equal(
            result.Get("attempts").Items().Sum(attempt => attempt.Get("cost_usd").GetDecimal()),
            result.Get("cost_usd").GetDecimal()
        );
        Assert.Equal(attempts.Split(' ').Length, Fake.Calls.Count(call => call.Model != ""));
    }

    [Theory]
    [InlineData("route", "", "best", "False")]
    [InlineData("run", "", "best", "False")]
    [InlineData("route", "middle best", "weak", "False")]
    [InlineData("run", "middle best", "weak", "False")]
    [InlineData("route", "judge", "weak", "")]
    [InlineData("run", "judge", "weak", "")]
    public async Task Without_a_passing_answer_the_last_one_is_given_marked_and_not_cached(
        string path,
        string down,
        string model,
        string passed
    )
    {
        await ArrangeAsync(right: "nobody");
        Array.ForEach(down.Split(' ', StringSplitOptions.RemoveEmptyEntries), name => Fake.Fail(name, FaultKind.ServerError));
        const string Evaluator = "{'model': 'judge'}, 'cache': {'mode': 'cache_first'}";

        var (_, result) = await AskAsync(path, Evaluator);
        Assert.Equal((model, passed), (result.Get("model_used").Text(), $"{result.At("check.passed")}"));
        Assert.NotEmpty(result.At("check.feedback").Text()!);
        Assert.False((await AskAsync(path, Evaluator)).Result.Get("cached").IsTrue());
    }

    [Theory]
    [InlineData("{'models': ['weak']}", "{'model': 'judge'}", 403, "evaluator.model")]
    [InlineData("{'models': ['weak']}", "{'agree_with': 'judge'}", 403, "evaluator.agree_with")]
    [InlineData("{}", "{'tool': 'verify'}", 403, "evaluator.tool")]
    [InlineData("{}", "{'model': 'judge'}, 'local_only': true", 403, "evaluator.model")]
    [InlineData("{}", "{'model': 'nobody'}", 404, "evaluator.model")]
    [InlineData("{}", "{'model': 'vectors'}", 400, "evaluator.model")]
    [InlineData("{}", "{'model': 'judge', 'agree_with': 'weak'}", 400, "evaluator")]
    public async Task An_evaluator_that_cannot_serve_is_refused_before_anything_is_spent(
        string key,
        string evaluator,
        int status,
        string param
    )
    {
        await ArrangeAsync("weak");
        var caller = await Admin.NewKeyAsync(key);
        Assert.Equal(param, (await caller.RouteAsync($"'evaluator': {evaluator}")).Expect(status)["error.param"]);
        Assert.Equal(
            param,
            (await caller.PostAsync("/v1/runs", $"{{'query': 'hi', 'evaluator': {evaluator}}}")).Expect(status)["error.param"]
        );
        Assert.Empty(Fake.Calls);
    }

    [Fact]
    public async Task Escalation_keeps_to_the_keys_models_and_teaches_its_routing()
    {
        await ArrangeAsync("best");

        // What is learned is kept by id, so these ids are this test's alone.
        await ConfigureAsync(
            Config.Replace("'id': 'weak'", "'id': 'thrifty', 'model': 'weak'").Replace("'id': 'best'", "'id': 'costly', 'model': 'best'")
        );
        var caller = await Admin.NewKeyAsync("{'models': ['thrifty', 'costly', 'judge']}");
        async Task<string> FirstAsync() =>
            (await caller.ExplainAsync("hello", "'strategy': 'learned', 'cost_sensitivity': 0"))["plan.0.model"];

        Assert.Equal("thrifty", await FirstAsync());
        Assert.Equal(
            "thrifty:failed_check judge:success costly:success judge:success",
            (await caller.RouteAsync("'evaluator': {'model': 'judge'}")).Attempts
        );
        await Eventually.GetAsync(FirstAsync, model => model == "costly");
    }

    [Theory]
    [InlineData("42", "Six times seven is 42.", true)]
    [InlineData("It costs $1,200.", "1200", true)]
    [InlineData("First 6, then 7.\nSo 42", "First 6, then 7.\nSo 43", false)]
    [InlineData("Paris", "The capital is **Paris**.", true)]
    [InlineData("Paris", "Lyon", false)]
    [InlineData("It is prime.", "It is not prime.", false)]
    [InlineData("B) 12 apples", "The answer is B.", true)]
    [InlineData("A", "C", false)]
    [InlineData("3/4", "The answer is 1/4.", false)]
    [InlineData("3/4", "The answer is 3/4.", true)]
    [InlineData("12:30", "At 11:30", false)]
    [InlineData("\u22125", "It is 5", false)]
    [InlineData("x = 2, y = 5", "x = 3, y = 5", false)]
    [InlineData("return n + 1", "return n - 1", false)]
    [InlineData("Yes, 91 is prime.", "91 isn't prime.", false)]
    [InlineData("It is Sydney, since 1913.", "It is Canberra, since 1913.", false)]
    [InlineData("The total is 1,200.", "The sum is 1200.0", true)]
    [InlineData("So it is 42.", "Thus it is 42.", true)]
    [InlineData("A dog", "a dog.", true)]
    [InlineData("{\"a\": 1, \"b\": 2}", "{\"b\": 2, \"a\": 1}", true)]
    [InlineData("{\"a\": 1, \"b\": 2}", "{\"a\": 3, \"b\": 2}", false)]
    [InlineData("東京", "東京です。", true)]
    public void Two_answers_agree_when_they_say_the_same(string first, string second, bool agree) =>
        Assert.Equal((agree, agree), (Agreement.Holds(first, second), Agreement.Holds(second, first)));

    private async Task ArrangeAsync(string right)
    {
        await ConfigureAsync(Config);
        string Verdict(FakeCall call) =>
            RouterJson.Serialize(new { pass = $"{call.Body}".Contains("RIGHT", StringComparison.Ordinal), feedback = "Think again." });
        Fake.Script("*", call => call.AnswerAsync(call.Model == right ? "RIGHT" : $"Guess of {call.Model}"));
        Fake.Script("judge", call => call.AnswerAsync(call.Prompt.StartsWith("Judge", StringComparison.Ordinal) ? Verdict(call) : "RIGHT"));
        Fake.Script("", call => call.SendAsync(Verdict(call)));
    }

    private async Task<(string? Text, JsonElement Result)> AskAsync(string path, string evaluator)
    {
        var option = $"'evaluator': {evaluator}";
        if (path == "stream")
        {
            var stream = await Admin.StreamAsync(option);
            return (stream.Streamed, stream.Events[^1].Get("router"));
        }

        var result = path switch
        {
            "route" => (await Admin.RouteAsync(option)).Expect(200).Json,
            "run" => (await Admin.RunAsync($"{{'query': 'hello', {option}}}")).Json.Get("result"),
            _ => (
                await Admin.GetAsync(
                    (await Admin.RunAsync($"{{'kind': 'batch', 'items': [{{'query': 'hello'}}], {option}}}"))["result.results_url"]
                )
            ).Json.At("data.0.result"),
        };
        return (result.Get("answer").Text(), result);
    }
}
