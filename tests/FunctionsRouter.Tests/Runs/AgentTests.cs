namespace FunctionsRouter.Tests.Runs;

public class AgentTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Endpoint =
        "'lookup': {'kind': 'http', 'url': 'URL/lookup', 'api_key_env': 'FAKE_API_KEY', 'description': 'Looks a word up.'}";

    [Fact]
    public async Task An_agent_thinks_calls_tools_and_reads_their_results_and_errors()
    {
        await using var mcp = new McpTools();
        await ConfigureAsync($"'tools': {{{mcp.Config}, {Endpoint}}}");
        Fake.Script("", call => call.SendAsync($"found {call.Body.Get("word")} with {call.Headers["Authorization"]}"));
        Fake.Script(
            "a",
            McpTools.Model(
                ["think {'thought': 'Add first.'}", "calc__add {'a': 2, 'b': 3}", "lookup {'word': 'five'}"],
                ["calc__fail {}", "invented {}"]
            )
        );
        var run = await Admin.RunAsync("{'kind': 'agent', 'query': 'What is 2 + 3?'}");

        Assert.Matches(
            @"^Noted\. \| 5 \| found five with Bearer \[redacted\] \| Error: .*disk is full\. \| Error: There is no tool 'invented'\.$",
            run["result.answer"]
        );
        Assert.Equal(
            ("3", "final_answer", "a:success a:success a:success"),
            (run["result.iterations"], run["result.stop_reason"], run.Attempts)
        );
        Assert.Equivalent(
            new[] { "think", "calc__add", "calc__slow", "calc__fail", "lookup" },
            Fake.Calls[0].Body.Get("tools").Each("function.name"),
            strict: true
        );
        Assert.Contains(run.Json.Get("history").Items(), what => what.Get("event").Is("thought") && what.Get("detail").Is("Add first."));
        Assert.NotEmpty(Assert.Single(mcp.Calls).IdempotencyKey ?? "");
        Assert.NotEqual(
            Assert.Single(mcp.Calls).IdempotencyKey,
            Fake.Calls.Single(call => call.Path == "/lookup").Headers["Idempotency-Key"]
        );
    }

    [Fact]
    public async Task A_tool_is_not_called_if_the_run_was_cancelled_while_its_server_connected()
    {
        await using var mcp = new McpTools();
        await ConfigureAsync($"'tools': {{{mcp.Config}}}");
        var (connecting, cancelled) = (new TaskCompletionSource(), new TaskCompletionSource());
        Fake.Script(
            "a",
            call =>
            {
                mcp.BeforeRequest = () =>
                {
                    connecting.TrySetResult();
                    return cancelled.Task;
                };
                return McpTools.Model(["calc__add {'a': 2, 'b': 3}"])(call);
            }
        );
        var id = await Admin.SubmitAsync("{'kind': 'agent', 'query': 'What is 2 + 3?'}");
        await Eventually.TrueAsync(() => connecting.Task.IsCompleted);

        (await Admin.PostAsync($"/v1/runs/{id}/cancel")).Expect(200);
        cancelled.SetResult();

        await Admin.RunWhenAsync(id, run => run["history"].Contains("calc__add"));
        Assert.Empty(mcp.Calls);
    }

    [Fact]
    public async Task Tool_calls_run_in_parallel_up_to_the_limit()
    {
        await ConfigureAsync($"'tools': {{{Endpoint}}}");
        var gate = Fake.Hold("");
        Fake.Script("a", McpTools.Model([.. Enumerable.Repeat("lookup {}", 5)]));
        var id = await Admin.SubmitAsync("{'kind': 'agent', 'query': 'go', 'agent': {'max_parallel_calls': 2}}");
        await Eventually.TrueAsync(() => Fake.Count("") >= 2);
        await Admin.GetAsync($"/v1/runs/{id}");

        Assert.Equal(2, Fake.Count(""));
        gate.SetResult();
        Assert.Equal(("completed", 5), ((await Admin.FinishedAsync(id))["status"], Fake.Count("")));
    }

    [Theory]
    [InlineData("'max_iterations': 2", "max_iterations")]
    [InlineData("'max_cost_usd': 0.0015", "max_cost_usd")]
    public async Task It_stops_at_its_limits_and_says_so(string limit, string reason)
    {
        Fake.Script("a", McpTools.Model([.. Enumerable.Repeat(new[] { "think {'thought': 'More.'}" }, 9)]));
        var run = await Admin.RunAsync($"{{'kind': 'agent', 'query': 'go', 'agent': {{{limit}}}}}");
        Assert.Equal(
            ("failed", "agent_limit_reached", reason, "a a"),
            (run["status"], run["error.code"], run["result.stop_reason"], Fake.Called)
        );
    }

    [Theory]
    [InlineData("'model': 'b'", "b")]
    [InlineData("'tool': 'lookup'", "")]
    public async Task An_evaluator_has_the_answer_refined_until_it_passes(string evaluator, string judge)
    {
        await ConfigureAsync($"'tools': {{{Endpoint}}}");
        Fake.Say("a", "draft", "final");
        Fake.Script(
            judge,
            call =>
                RouterJson.Serialize(new { pass = $"{call.Body}".Contains("final", StringComparison.Ordinal), feedback = "Too rough." })
                    is var verdict
                && judge == ""
                    ? call.SendAsync(verdict)
                    : call.AnswerAsync(verdict)
        );
        var run = await Admin.RunAsync($"{{'kind': 'agent', 'query': 'go', 'agent': {{'evaluator': {{{evaluator}}}}}}}");

        Assert.Equal(("final", judge == "" ? 2 : 4), (run["result.answer"], run.Json.At("result.attempts").GetArrayLength()));
        Assert.Contains("Too rough.", Fake.Calls.Last(call => call.Model == "a").Prompt);
    }

    [Fact]
    public async Task An_evaluator_that_is_down_ends_the_run_and_is_no_feedback()
    {
        await ConfigureAsync($"'tools': {{{Endpoint}}}");
        Fake.Fail("", Cli.Simulation.FaultKind.ServerError);
        var run = await Admin.RunAsync("{'kind': 'agent', 'query': 'go', 'agent': {'evaluator': {'tool': 'lookup'}}}");
        Assert.Equal(("tool_unavailable", 1), (run["error.code"], Fake.Count("a")));
    }

    [Fact]
    public async Task A_key_gets_only_the_tools_granted_to_it()
    {
        await ConfigureAsync($"'tools': {{{Endpoint}}}");
        var (plain, granted) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync("{'tools': ['lookup']}"));
        Fake.Script("a", McpTools.Model(["lookup {}"]));

        (await plain.PostAsync("/v1/runs", "{'kind': 'agent', 'query': 'go', 'agent': {'tools': ['lookup']}}")).Expect(403);
        Assert.Equal(
            ("Error: There is no tool 'lookup'.", 0),
            ((await plain.RunAsync("{'kind': 'agent', 'query': 'go'}"))["result.answer"], Fake.Count(""))
        );
        await granted.RunAsync("{'kind': 'agent', 'query': 'go'}");
        Assert.Equal(1, Fake.Count(""));
    }
}
