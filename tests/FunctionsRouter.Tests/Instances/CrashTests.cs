using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Tests.Runs;

namespace FunctionsRouter.Tests.Instances;

// Real processes and a real SIGKILL, with the settings that ship. Each wait ends after 90 s, which is the promise for recovery.
public class RestartTests
{
    [Fact]
    public async Task Case_22_runs_killed_in_a_timer_in_a_call_in_a_tool_and_in_a_document_all_finish_and_their_webhooks_arrive()
    {
        await using var mcp = new McpTools();
        await using var receiver = await Receiver.StartAsync();
        await using var cluster = new Cluster(await Fake.StartAsync(), TestStorage.NewAccount());
        var fake = cluster.Fake;
        var config = $$"""
            'retry': {'max_retries': 0}, 'tools': {{{mcp.Config}}}, {{receiver.Config("['run.ended']")}},
            'models': [{'id': 'a', 'fallback': 'b'}, {'id': 'b'}, {'id': 'quick'}, {'id': 'limited'}, {'id': 'agent'}, {'id': 'reader', 'context_window': 1000}]
            """;
        var (gate, first) = (fake.Hold("b"), await cluster.StartAsync(config, (Receiver.SecretSetting, Receiver.Secret)));
        fake.Fail("a", FaultKind.Overloaded);
        fake.Fail("limited", FaultKind.RateLimit, times: 1, retryAfter: 20);
        fake.Script("agent", McpTools.Model(["calc__add {'a': 1, 'b': 2}"], ["calc__slow {}"]));
        fake.Script(
            "reader",
            async call =>
            {
                await (call.Prompt.Contains("part 3 of", StringComparison.Ordinal) ? gate.Task : Task.CompletedTask);
                await call.AnswerAsync("notes");
            }
        );

        receiver.Answer = (_, response) => Task.FromResult(response.StatusCode = gate.Task.IsCompleted ? 200 : 503);
        var undelivered = await first.Admin.SubmitAsync("{'query': 'hi', 'model': 'quick'}");
        await receiver.WhenAsync(1);
        var calling = await first.Admin.SubmitAsync("{'query': 'hi', 'model': 'a'}");
        var acting = await first.Admin.SubmitAsync("{'kind': 'agent', 'query': 'hi', 'model': 'agent'}");
        var reading = await first.Admin.SubmitAsync(
            Client.Body("'model': 'reader', 'on_overflow': 'refine'", string.Concat(Enumerable.Repeat("A long report. ", 600)))
        );
        await Eventually.TrueAsync(() => fake.Count("b") == 1 && mcp.Calls.Count == 2 && fake.Count("reader") == 3);
        var waiting = await first.Admin.SubmitAsync("{'query': 'hi', 'model': 'limited'}");
        await first.Admin.RunWhenAsync(waiting, run => run["status"] == "waiting");
        await first.KillAsync();
        var beforeKill = receiver.All.Count;
        gate.SetResult();
        mcp.Slow.SetResult("late");

        var second = (await cluster.StartAsync(config, (Receiver.SecretSetting, Receiver.Secret))).Admin;
        var runs = await Task.WhenAll(new[] { calling, waiting, acting, reading }.Select(second.FinishedAsync));

        Assert.All(runs, run => Assert.Equal("completed", run["status"]));
        Assert.Equal(("a:transient b:success", 1, 2), (runs[0].Attempts, fake.Count("a"), fake.Count("b")));
        Assert.Single(runs[0].Json.Get("history").Each("model"), "b");
        Assert.Equal(2, fake.Count("limited"));
        Assert.Equal(("3 | late", 3), (runs[2]["result.answer"], fake.Count("agent")));
        Assert.Equal(["add", "slow"], mcp.Calls.Distinct().Select(call => call.Tool));
        Assert.Single(mcp.Calls, call => call.Tool == "add");
        Assert.Equal(runs[3].Json.At("result.attempts").GetArrayLength() + 1, fake.Count("reader"));

        string[] ended = [undelivered, calling, waiting, acting, reading];
        await Eventually.TrueAsync(() => !ended.Except(receiver.All.Skip(beforeKill).Select(sent => sent["data.id"])).Any());
        Assert.Equal(ended.Length, receiver.All.DistinctBy(sent => sent.Id).Count());
    }
}

public class TakeoverTests
{
    [Fact]
    public async Task The_other_instance_finishes_the_runs_of_one_that_is_killed()
    {
        await using var cluster = new Cluster(await Fake.StartAsync(), TestStorage.NewAccount());
        var (gate, doomed) = (cluster.Fake.Hold("a"), await cluster.StartAsync());
        var ids = await Task.WhenAll(Enumerable.Range(0, 6).Select(i => doomed.Admin.SubmitAsync($"{{'query': 'run {i}'}}")));
        await Eventually.TrueAsync(() => cluster.Fake.Count("a") == 6);
        var survivor = await cluster.StartAsync();
        await doomed.KillAsync();
        gate.SetResult();

        Assert.All(await Task.WhenAll(ids.Select(survivor.Admin.FinishedAsync)), run => Assert.Equal("a:success", run.Attempts));
    }
}
