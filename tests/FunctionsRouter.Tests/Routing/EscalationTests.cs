namespace FunctionsRouter.Tests.Routing;

public class EscalationTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Config = """
        'providers': {'away': {'kind': 'openai', 'base_url': 'URL/v1'}, 'home': {'kind': 'openai', 'base_url': 'URL/v1', 'local': true}},
        'models': [
          {'id': 'weak', 'quality': 0.3, 'priority': 9}, {'id': 'peer', 'quality': 0.35, 'priority': 8}, {'id': 'judge', 'quality': 0.5},
          {'id': 'best', 'quality': 0.9}, {'id': 'own', 'provider': 'home', 'quality': 0.1}
        ]
        """;

    [Theory]
    [InlineData("'evaluator': {'model': 'judge'}", "weak judge peer judge best judge")]
    [InlineData("'evaluator': {'agree_with': 'peer'}, 'only_models': ['weak', 'peer', 'best']", "weak peer best")]
    [InlineData("'evaluator': {'agree_with': 'weak'}, 'only_models': ['weak', 'own', 'best']", "weak own best")]
    [InlineData("'evaluator': {'model': 'judge'}, 'model': 'peer'", "peer judge best judge")]
    [InlineData("'evaluator': {'model': 'judge'}, 'model': 'peer', 'only_models': ['peer']", "peer judge")]
    [InlineData("'evaluator': {'model': 'judge'}, 'model': 'own'", "own judge")]
    public async Task A_failed_answer_goes_to_a_stronger_model_other_than_its_evaluator(string options, string calls)
    {
        await ArrangeAsync();
        (await Admin.RouteAsync(options)).Expect(200);
        await Admin.RunAsync($"{{'query': 'hello', {options}}}");
        Assert.Equal($"{calls} {calls}", Fake.Called);
    }

    [Theory]
    [InlineData("{'model': 'judge'}", "judge")]
    [InlineData("{'agree_with': 'peer'}", "best")]
    public async Task A_check_that_outlasts_the_callers_wait_is_finished_by_a_run(string evaluator, string slow)
    {
        await ArrangeAsync();
        var gate = Fake.Hold(slow, "Too late.");
        var body = $"{{'query': 'hello', 'only_models': ['weak', 'best'], 'evaluator': {evaluator}}}";
        var asking = Admin.With("Prefer", "respond-async, wait=2").PostAsync("/v1/route", body);
        await Eventually.TrueAsync(() => asking.IsCompleted || Fake.Calls.Exists(call => call.Model == slow));
        Script();

        var run = await Admin.FinishedAsync((await asking).Expect(202)["id"]);
        gate.SetResult();
        Assert.Equal("RIGHT", run["result.answer"]);
    }

    [Theory]
    [InlineData("['weak']", "No stronger model could replace")]
    [InlineData("['weak', 'best']", "This answer is from the stronger model")]
    public async Task An_answer_that_is_not_compared_says_why(string models, string why)
    {
        await ArrangeAsync();
        var answer = await Admin.RouteAsync($"'evaluator': {{'agree_with': 'peer'}}, 'only_models': {models}");
        Assert.StartsWith(why, answer.Expect(200)["check.feedback"]);
    }

    private async Task ArrangeAsync()
    {
        await ConfigureAsync(Config);
        Script();
    }

    private void Script()
    {
        Fake.Script("*", call => call.AnswerAsync($"Guess of {call.Model}"));
        Fake.Say("best", "RIGHT");

        // Small models often put the verdict in quotes.
        Fake.Script(
            "judge",
            call => call.AnswerAsync(RouterJson.Serialize(new { pass = call.Prompt.Contains("RIGHT") ? "true" : "false" }))
        );
    }
}
