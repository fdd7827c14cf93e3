using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Tests.Responses;

public class BackgroundResponseTests(RouterFixture fixture) : ResponseTest(fixture)
{
    private const string Background = "'background': true";

    [Fact]
    public async Task It_is_queued_at_once_and_a_chain_goes_on_from_it_when_its_run_has_ended()
    {
        var gate = Fake.Hold("a");
        var queued = (await CreateAsync(Background)).Expect(200);
        var next = $"'previous_response_id': '{queued["id"]}', 'input': 'more'";

        Assert.Equal(("queued", "True"), (queued["status"], queued["background"]));
        await Eventually.GetAsync(() => Admin.GetAsync($"/v1/responses/{queued["id"]}"), response => response["status"] == "in_progress");
        (await CreateAsync(next)).Expect(400, "invalid_request");
        gate.SetResult();
        await Eventually.GetAsync(() => CreateAsync(next), response => response.Status == 200);

        Assert.Equal(["hello", "held answer", "more"], Sent.Get("messages").Each("content"));
        Assert.Equal("completed", (await Admin.PostAsync($"/v1/responses/{queued["id"]}/cancel"))["status"]);
    }

    [Fact]
    public async Task A_late_answer_does_not_revive_a_cancelled_response()
    {
        var gate = Fake.Hold("a");
        var key = await Admin.NewKeyAsync();
        var path = $"/v1/responses/{(await CreateAsync(Background, key))["id"]}";
        await Eventually.TrueAsync(() => Fake.Calls.Count == 1);

        Assert.Equal("cancelled", (await key.PostAsync($"{path}/cancel"))["status"]);
        gate.SetResult();
        var registry = Service<RunRegistry>();
        var steps = registry.StoreOf((await registry.FindAsync((await key.GetAsync("/v1/runs"))["data.0.id"]))!.Value);
        await Eventually.GetAsync(() => steps.ResultOfAsync(RunJob.Main), result => result.Exists());

        var again = await key.PostAsync($"{path}/cancel");
        Assert.Equal(("cancelled", "[]"), (again["status"], again["output"]));
        Assert.Equal("cancelled", EventOrder.Check(await key.GetAsync($"{path}?stream=true")).Get("status").Text());
        (await key.SendAsync("DELETE", path)).Expect(200);
        Assert.Equal("[]", (await key.GetAsync("/v1/runs"))["data"]);
    }

    [Fact]
    public async Task A_run_that_fails_gives_a_failed_response()
    {
        Fake.Fail(Behaviour.AnyModel, FaultKind.BadRequest);

        var response = await FinishedAsync("background stream");

        Assert.Equal(
            "failed invalid_prompt provider_rejected_request",
            $"{response.Get("status")} {response.At("error.code")} {response.At("router.error.code")}"
        );
        (await CreateAsync($"{Background}, 'model': 'nope'")).Expect(404, "model_not_found");
    }

    [Fact]
    public async Task A_stream_resumes_after_any_event_and_an_idempotency_key_starts_one_run()
    {
        var once = Admin.With("Idempotency-Key", $"{Guid.NewGuid()}");
        var whole = await CreateAsync($"{Background}, 'stream': true", once);
        var again = await CreateAsync($"{Background}, 'stream': true", once);

        var rest = await Admin.GetAsync($"/v1/responses/{EventOrder.Check(whole).Get("id")}?stream=true&starting_after=3");

        Assert.Equal(whole.Events.Skip(4).Select(item => item.ToString()), rest.Events.Select(item => item.ToString()));
        Assert.Equal(whole.Events[^1].ToString(), again.Events[^1].ToString());
        Assert.Single(Fake.Calls);
    }
}
