using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Failover;

public class RefusalTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Three =
        "'retry': {'max_retries': 0}, 'models': [{'id': 'a', 'priority': 9}, {'id': 'b', 'priority': 8}, {'id': 'c'}]";

    [Theory]
    [InlineData(400)]
    [InlineData(413)]
    [InlineData(418)]
    [InlineData(422)]
    public async Task Any_refusal_ends_only_that_models_turn(int status)
    {
        await ConfigureAsync(Three);
        Fake.Fail("a", FaultKind.ServerError);
        Fake.Script("b", call => call.FailAsync(status, "odd", "Nie."));

        HttpAnswer[] answers = [await Admin.RouteAsync(), await Admin.StreamAsync(), await Admin.RunAsync("{'query': 'hello'}")];
        Assert.All(answers, answer => Assert.Equal("a:transient b:invalid_request c:success", answer.Attempts));
        Assert.Equal("0", await CircuitAsync("b", "consecutive_failures"));
    }

    [Fact]
    public async Task If_all_refuse_the_caller_gets_the_first_refusal()
    {
        Fake.Script(
            "*",
            call => call.SendAsync(new { error = new { message = $"{call.Model} says no.", param = $"of_{call.Model}" } }, 400)
        );
        var answer = (await Admin.RouteAsync()).Expect(400, "provider_rejected_request");
        Assert.Equal(("of_a", "a b"), (answer["error.param"], Fake.Called));
        Assert.Contains("a says no.", answer["error.message"]);
    }

    [Fact]
    public async Task A_fallbacks_refusal_does_not_hide_that_trying_again_may_help()
    {
        await ConfigureAsync("'retry': {'max_retries': 0}");
        Fake.Fail("a", FaultKind.ServerError, times: 2);
        Fake.Fail("b", FaultKind.BadRequest);

        Assert.Equal("True", (await Admin.RouteAsync()).Expect(502, "all_models_failed")["error.retryable"]);
        Assert.Equal("a:transient b:invalid_request a:success", (await Admin.RunAsync("{'query': 'hello'}")).Attempts);
    }

    [Theory]
    [InlineData("temperature", "0.2", "Unsupported parameter: 'temperature' is not supported with this model.")]
    [InlineData("top_p", "0.5", "generation_config.topP is not enabled")]
    [InlineData("min_p", "0.1", "Min-P sampling is not available")]
    [InlineData("user", "'u2'", "This model does not accept `user`.")]
    [InlineData("reasoning_effort", "'high'", "Reasoning is not supported for this model")]
    [InlineData("seed", "7", "Extra inputs are not permitted: body.seed")]
    [InlineData("user", "'u1'", "[{\"type\":\"extra_forbidden\",\"loc\":[\"body\",\"user\"]}]")]
    [InlineData("presence_penalty", "1", "Penalty is not enabled for this model")]
    [InlineData("reasoning_effort", "'low'", "This model does not support the effort parameter.")]
    public async Task A_refused_hint_is_dropped_and_remembered_for_that_key_alone(string hint, string value, string refusal)
    {
        await ConfigureAsync($"'models': [{{'id': 'picky-{hint}', 'model': 'a', 'priority': 9}}, {{'id': 'b'}}]");
        Fake.Script(
            "a",
            call => call.Body.Get(hint).Exists() ? call.FailAsync(400, "invalid_request_error", refusal) : call.AnswerAsync("fine")
        );
        var (mine, theirs) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var fields = $"'{hint}': {value}, 'stop': 'x'";

        var first = await mine.RouteAsync(fields);
        Assert.Equal(("a a", hint), (Fake.Called, first["attempts.0.refused_hints.0"]));
        Assert.StartsWith($"'{hint}' was left out", first["attempts.1.adjustments.0"]);
        Assert.True(Fake.Calls[1].Body.Get("stop").Exists());

        Assert.StartsWith($"'{hint}' was left out", (await mine.RouteAsync(fields))["attempts.0.adjustments.0"]);
        Assert.StartsWith($"'{hint}' was left out", (await mine.ExplainAsync("hello", fields))["plan.0.adjustments.0"]);
        Assert.Equal(
            $"picky-{hint}:invalid_request picky-{hint}:success",
            (await theirs.RunAsync($"{{'query': 'hello', {fields}}}")).Attempts
        );
        Assert.Contains(
            (await Admin.GetAsync("/v1/admin/suggested-rules")).Json.Get("data").Items(),
            rule => rule.Get("model").Is($"picky-{hint}") && rule.Get("parameter").Is(hint)
        );
    }

    [Fact]
    public async Task A_refused_value_does_not_cost_the_key_its_other_values()
    {
        Fake.Script(
            "a",
            call =>
                call.Body.Get("temperature").Number() > 1
                    ? call.FailAsync(400, "error", "temperature must be at most 1")
                    : call.AnswerAsync("fine")
        );
        foreach (var temperature in new[] { "1.5", "1.5", "0.5" })
        {
            await Admin.RouteAsync($"'temperature': {temperature}");
        }

        Assert.Equal(["1.5", "", "", "0.5"], Fake.Calls.Select(call => $"{call.Body.Get("temperature")}"));
    }

    [Theory]
    [InlineData("The last message must have the role user.", "a b a b")]
    [InlineData("seed is wrong, and so is all else", "a a b a a b")]
    public async Task A_hint_that_was_not_the_cause_is_not_remembered_and_reaches_the_next_model(string refusal, string called)
    {
        Fake.Script("a", call => call.FailAsync(400, "error", refusal));
        await Admin.RouteAsync("'seed': 1, 'user': 'u'");
        await Admin.RouteAsync("'seed': 1, 'user': 'u'");
        Assert.Equal((called, "1"), (Fake.Called, $"{Fake.Calls[^1].Body.Get("seed")}"));
    }

    [Theory]
    [InlineData("Invalid schema for function 'moderation_check': no items.", "a b")]
    [InlineData("tools.0.input_schema.properties.content_filter: invalid", "a b")]
    [InlineData("This model requires moderation. Your input was flagged for 'violence'.", "a")]
    public async Task A_name_of_the_callers_does_not_make_a_refusal_a_content_policy(string refusal, string called)
    {
        Fake.Script("a", call => call.FailAsync(400, "error", refusal));

        await Admin.RouteAsync();

        Assert.Equal(called, Fake.Called);
    }

    [Fact]
    public async Task A_fault_of_one_conversation_does_not_cost_the_key_its_reasoning()
    {
        Fake.Script(
            "a",
            call =>
                Fake.Calls.Count == 1
                    ? call.FailAsync(400, "error", "messages.1.content.0: Invalid `signature` in `thinking` block")
                    : call.AnswerAsync("fine")
        );

        await Admin.RouteAsync("'reasoning_effort': 'high'");
        await Admin.RouteAsync("'reasoning_effort': 'high'");

        Assert.Equal(["high", "", "high"], Fake.Calls.Select(call => $"{call.Body.Get("reasoning_effort")}"));
    }

    [Theory]
    [InlineData("stream_options", "true", "a a a")]
    [InlineData("parallel_tool_calls", "true", "a a a")]
    [InlineData("parallel_tool_calls", "false", "a b a b")]
    public async Task A_field_that_asks_nothing_of_the_model_is_a_hint(string field, string parallel, string called)
    {
        Fake.Script(
            "a",
            call => call.Body.Get(field).Exists() ? call.FailAsync(400, "error", $"Unknown parameter: '{field}'") : call.AnswerAsync("fine")
        );
        var fields = $"'stream': true, 'parallel_tool_calls': {parallel}, 'tools': [{{'type': 'function', 'function': {{'name': 'f'}}}}]";

        await Admin.RouteAsync(fields);
        await Admin.RouteAsync(fields);

        Assert.Equal(called, Fake.Called);
    }

    [Fact]
    public async Task An_adopted_rule_spares_every_key_the_refusal()
    {
        await ConfigureAsync("'models': [{'id': 'a', 'rules': {'refused_fields': ['seed', 'stream_options']}}]");

        Assert.Equal("a:success", (await Admin.RouteAsync("'stream': true, 'seed': 1")).Attempts);
        Assert.Equal((false, false), (Fake.Calls[0].Body.Get("seed").Exists(), Fake.Calls[0].Body.Get("stream_options").Exists()));
    }

    [Fact]
    public async Task A_hint_refused_during_a_hedge_is_still_left_out()
    {
        var rivalWasCalled = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Fake.Script(
            "a",
            async call =>
            {
                await rivalWasCalled.Task;
                await (call.Body.Get("seed").Exists() ? call.FailAsync(400, "error", "Unknown parameter: seed") : call.AnswerAsync("fine"));
            }
        );
        Fake.Script(
            "b",
            call =>
            {
                rivalWasCalled.TrySetResult();
                return call.FailAsync(400, "error", "No.");
            }
        );

        Assert.Equal("fine", (await Admin.RouteAsync("'seed': 1, 'hedge_after_ms': 1"))["answer"]);
    }
}
