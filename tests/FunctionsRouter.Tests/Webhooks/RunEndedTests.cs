using System.Collections.Concurrent;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Webhooks;

public class RunEndedTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Every_kind_of_run_and_of_ending_is_sent_once_after_the_end_and_without_content()
    {
        _ = InProcess;
        await using var receiver = await Receiver.StartAsync();
        var statusOnArrival = new ConcurrentDictionary<string, string>();
        receiver.Answer = async (sent, _) =>
            statusOnArrival[sent["data.id"]] = (await Admin.GetAsync($"/v1/runs/{sent["data.id"]}"))["status"];
        await ConfigureAsync(
            $$"""
            {{receiver.Config("['run.ended']")}}, 'retry': {'max_retries': 0},
            'models': [{'id': 'a', 'input_price': 1, 'output_price': 2}, {'id': 'held'}, {'id': 'refuses'}, {'id': 'busy'}]
            """
        );
        Fake.Hold("held");
        Fake.Say("a", "private answer");
        Fake.Script("refuses", call => call.FailAsync(400, "invalid_request_error", "Cannot do: private prompt"));
        Fake.Fail("busy", FaultKind.RateLimit, times: 1, retryAfter: 0.1);
        var created = (await Admin.PostAsync("/v1/admin/keys", "{}")).Expect(201);
        var key = Admin with { Key = created["key"] };
        Task<string> Submit(string more) => key.SubmitAsync(Client.Body($"'user': 'zoë', {more}", "private prompt"));

        var (cancelled, deleted) = (await Submit("'model': 'held'"), await Submit("'model': 'held'"));
        var answered = await Submit("'model': 'a'");
        var items = string.Join(", ", Enumerable.Repeat("{}", 100).Prepend("{'query': 'private prompt', 'model': 'a'}"));
        var batch = await key.SubmitAsync($"{{'kind': 'batch', 'concurrency': 50, 'items': [{items}]}}");
        var response = (await key.PostAsync("/v1/responses", "{'model': 'a', 'input': 'private prompt', 'background': true}"))["id"];
        var expected = new Dictionary<string, string>
        {
            [answered] = "route completed ",
            [cancelled] = "route cancelled ",
            [deleted] = "route cancelled ",
            [batch] = "batch completed ",
            [await Submit("'model': 'refuses'")] = "route failed provider_rejected_request",
            [await Submit("'model': 'held', 'timeout_ms': 300")] = "route failed timeout",
            [await Submit("'model': 'a', 'kind': 'agent'")] = "agent completed ",
            [(await key.With("Prefer", "respond-async").RouteAsync("'model': 'busy', 'top_k': 1", "private prompt")).Expect(202)["id"]] =
                "route completed ",
        };
        await Task.WhenAll(
            key.PostAsync($"/v1/runs/{cancelled}/cancel"),
            key.PostAsync($"/v1/runs/{cancelled}/cancel"),
            key.SendAsync("DELETE", $"/v1/runs/{deleted}")
        );

        var all = await receiver.WhenAsync(expected.Count + 1);
        await Eventually.TrueAsync(() => statusOnArrival.Count == all.Count);
        var byRun = all.ToDictionary(sent => sent["data.id"]);
        Assert.All(
            expected,
            run =>
                Assert.Equal(
                    run.Value,
                    $"{byRun[run.Key]["data.kind"]} {byRun[run.Key]["data.status"]} {byRun[run.Key]["data.error_code"]}"
                )
        );
        Assert.All(all, sent => Assert.Equal((true, "run.ended", created["id"]), (sent.IsSigned, sent["type"], sent["data.key"])));
        Assert.All(
            all.Where(sent => sent["data.id"] != deleted),
            sent => Assert.Equal(sent["data.status"], statusOnArrival[sent["data.id"]])
        );
        Assert.All(all, sent => Assert.DoesNotContain("private", sent.Body));
        Assert.Equal(response, Assert.Single(all, sent => sent["data.response_id"] != "")["data.response_id"]);
        Assert.Equal(("1", "100"), (byRun[batch]["data.progress.completed"], byRun[batch]["data.progress.failed"]));
        Assert.Equal("zoë", byRun[answered]["data.user"]);
        Assert.Equal((await key.FinishedAsync(answered))["result.cost_usd"], byRun[answered]["data.cost_usd"]);
    }
}
