using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Webhooks;
using FunctionsRouter.Functions;
using FunctionsRouter.Functions.Admin;
using FunctionsRouter.Functions.Runs;
using FunctionsRouter.Functions.Webhooks;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Tests.Webhooks;

public class DeliveryTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Failures = "/v1/admin/webhook-failures";

    [Fact]
    public void The_signature_is_that_of_the_published_example() =>
        Assert.Equal(
            "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
            WebhookSignature.Of(
                Convert.FromBase64String("MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"),
                "msg_p5jXN8AQM9LWM0D4loKWxJek",
                1614265330,
                """{"test": 2432232314}"""
            )
        );

    [Fact]
    public void Pauses_start_at_seconds_and_last_for_a_day()
    {
        var pauses = Enumerable.Range(1, 100).Select(attempts => Backoff.After(attempts)).OfType<TimeSpan>().ToList();
        Assert.Equal((2, 24), (pauses[0].TotalSeconds, (int)pauses.Sum(pause => pause.TotalHours)));
        Assert.Equal(TimeSpan.FromMinutes(1), Backoff.After(1, TimeSpan.FromMinutes(1)));
        Assert.Equal(TimeSpan.FromHours(1), Backoff.After(1, TimeSpan.FromDays(9)));
    }

    [Theory]
    [InlineData("'url': 'ftp://127.0.0.1/x', 'secret_env': 'HOOK_SECRET'", "webhooks.app.url")]
    [InlineData("'url': 'URL'", "webhooks.app.secret_env")]
    [InlineData("'url': 'URL', 'secret_env': 'FAKE_API_KEY'", "ends in _SECRET")]
    [InlineData("'url': 'URL', 'secret_env': 'whsec_not-a-webhook-secret'", "ends in _SECRET")]
    [InlineData("'url': 'URL', 'secret_env': 'MALFORMED_SECRET'", "must hold whsec_")]
    [InlineData("'url': 'URL', 'secret_env': 'HOOK_SECRET', 'events': []", "webhooks.app.events")]
    [InlineData("'url': 'URL', 'secret_env': 'HOOK_SECRET', 'events': ['run.done']", "one of run.ended")]
    public async Task A_faulty_webhook_is_refused_with_its_cause(string fields, string cause)
    {
        _ = InProcess;
        var config = Fake.Config($"'webhooks': {{'app': {{{fields}}}}}");
        var refusal = (await Admin.SendAsync("PUT", "/v1/admin/config", config)).Expect(400);
        Assert.Contains(cause, refusal.Text);
        Assert.Contains(cause, (await Admin.SendAsync("PUT", "/v1/admin/config?dry_run=true", config)).Expect(400).Text);
        Assert.DoesNotContain("not-a-webhook-secret", refusal.Text);
    }

    [Fact]
    public async Task A_redirect_is_a_failure_that_is_listed_and_retried_and_a_410_ends_the_delivery()
    {
        _ = InProcess;
        await using var receiver = await Receiver.StartAsync();
        var isMended = false;
        receiver.Answer = (sent, response) =>
        {
            (response.StatusCode, response.Headers.Location) = (
                sent.Path == "/gone" ? 410
                : isMended ? 204
                : 307,
                "/elsewhere"
            );
            return Task.CompletedTask;
        };
        await ConfigureAsync(receiver.Config(names: "app gone"));
        await Admin.SubmitAsync("{'query': 'hi'}");

        static IEnumerable<string> Lines(HttpAnswer list) =>
            list
                .Json.Get("data")
                .Items()
                .Select(failed => $"{failed.Get("webhook")} {failed.Get("http_status")} {failed.Get("next_attempt_at").Exists()}")
                .Order();
        var listed = await Eventually.GetAsync(() => Admin.GetAsync(Failures), list => Lines(list).Count() == 2);
        Assert.Equal(["app 307 True", "gone 410 False"], Lines(listed));
        (await (await Admin.NewKeyAsync()).GetAsync(Failures)).Expect(403);

        isMended = true;
        await Eventually.GetAsync(() => Admin.GetAsync(Failures), list => Lines(list).SequenceEqual(["gone 410 False"]));
        var tries = receiver.All.FindAll(sent => sent.Path == "/app");
        Assert.Single(tries.Select(sent => (sent.Id, sent.Body)).Distinct());
        Assert.True(tries[^1].Timestamp > tries[0].Timestamp && tries.TrueForAll(sent => sent.IsSigned));
        Assert.Equal(["/gone"], receiver.All.Except(tries).Select(sent => sent.Path));

        var history = await Service<DurableEngine>().Service.GetOrchestrationHistoryAsync(tries[0].Id, null);
        Assert.Contains("run.ended", history);
        Assert.DoesNotContain(Receiver.Secret[6..], history);
    }

    [Fact]
    public async Task A_receiver_that_hangs_gets_a_few_calls_at_once_and_holds_up_no_other()
    {
        await using var receiver = await Receiver.StartAsync();
        var (release, count) = (new TaskCompletionSource(), WebhookSender.AtOnce + 2);
        receiver.Answer = (sent, _) => sent.Path == "/slow" ? release.Task : Task.CompletedTask;
        await ConfigureAsync(receiver.Config("['budget.warning']", "slow quick"));
        for (var i = 0; i < count; i++)
        {
            Service<WebhookQueue>().Raise(new(EventTypes.BudgetWarning, $"{i}", Clock.GetUtcNow(), new { i }));
        }

        await receiver.WhenAsync(count, sent => sent.Path == "/quick");
        Assert.Equal(WebhookSender.AtOnce, (await receiver.WhenAsync(WebhookSender.AtOnce, sent => sent.Path == "/slow")).Count);
        release.SetResult();
        Assert.Distinct((await receiver.WhenAsync(2 * count)).Select(sent => sent.Id));
    }

    [Fact]
    public async Task The_timers_start_what_was_left_in_the_outbox_and_purge_what_has_ended_without_sending_it_again()
    {
        await using var receiver = await Receiver.StartAsync();
        await ConfigureAsync(receiver.Config());
        var (outbox, durable) = (Service<WebhookOutbox>(), Service<EngineClient>());
        var delivery = Delivery
            .Of(new(EventTypes.CircuitOpened, "left", Clock.GetUtcNow(), new { }), Service<LiveConfig>().Current)
            .Single();
        Task Fire(string timer) =>
            Service<FunctionBinder>().Bind(FunctionCatalog.All.Single(function => function.Name == timer))(new TimerInfo(), default);

        await outbox.AddAsync(delivery, durable: null);
        await Fire(nameof(CircuitFunctions.ProbeProviders));
        await Eventually.GetAsync(() => durable.FindAsync(delivery.Id), instance => instance is { IsCompleted: true });
        await Fire(nameof(PurgeFunctions.Purge));
        await outbox.AddAsync(delivery, durable);

        Assert.Null(await durable.FindAsync(delivery.Id));
        Assert.Equal(delivery.Id, Assert.Single(receiver.All).Id);
    }
}
