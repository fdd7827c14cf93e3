using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.State;
using FunctionsRouter.Tests.Runs;

namespace FunctionsRouter.Tests.StoredData;

/// <summary>Each format-N-work.zip holds work that a release left unfinished. Every later release must finish it, and repeat none of it.</summary>
public class StoredWorkTests
{
    private const string Config = """
        'retry': {'max_retries': 0},
        'tools': {'lookup': {'kind': 'http', 'url': 'URL/lookup'}},
        'models': [
          {'id': 'plain', 'priority': 9, 'input_price': 1, 'output_price': 2},
          {'id': 'batch', 'input_price': 1, 'output_price': 2},
          {'id': 'agent', 'input_price': 1, 'output_price': 2},
          {'id': 'reader', 'input_price': 1, 'output_price': 2, 'context_window': 1000},
          {'id': 'busy', 'input_price': 1, 'output_price': 2}
        ]
        """;

    private const string Fact = "The vault code is 7731.";

    private static readonly Func<FakeCall, Task> Agent = McpTools.Model(["lookup {'word': 'one'}"], ["lookup {'word': 'two'}"]);

    [Theory]
    [MemberData(nameof(StoredDataTests.Formats), MemberType = typeof(StoredDataTests))]
    public async Task Work_in_flight_finishes_and_what_was_kept_is_still_there(int format)
    {
        await using var fake = await Fake.StartAsync();
        fake.Script("batch", call => call.AnswerAsync($"new {call.Prompt}"));
        fake.Script("agent", Agent);
        fake.Script("", call => call.SendAsync($"new {call.Body.Get("word")}"));
        fake.Script("reader", ReadAsync);
        await using var stored = await StorageSnapshot.OpenAsync($"format-{format}-work");
        await using var app = stored.BuildRouter();
        var recordedUrl = await StorageSnapshot.MoveProvidersAsync(app, fake.Url);
        await app.StartAsync();
        var caller = new Client(app.Urls.First(), stored["key"]);

        var batch = await caller.FinishedAsync(stored["batch"]);
        var items = (await caller.GetAsync($"/v1/runs/{stored["batch"]}/results")).Json.Get("data");
        Assert.Equal(("completed", "5", 3), (batch["status"], batch["progress.completed"], fake.Count("batch")));
        Assert.Equal(["old 0", "old 1", "new 2", "new 3", "new 4"], items.Each("result.answer"));

        var agent = await caller.FinishedAsync(stored["agent"]);
        Assert.Equal(("old one | new two", "3", 1), (agent["result.answer"], agent["result.iterations"], fake.Count("agent")));

        var reduced = await caller.FinishedAsync(stored["mapreduce"]);
        Assert.Equal((Fact, "mapreduce", 2), (reduced["result.answer"], reduced["result.reduction.method"], fake.Count("reader")));

        Assert.Equal("busy:transient busy:rate_limited busy:success", (await caller.FinishedAsync(stored["hand_off"])).Attempts);

        await caller.RouteAsync($"'documents': [{{'id': '{stored["upload"]}'}}]");
        Assert.Contains(Fact, fake.Calls[^1].Prompt);

        var feedback = await caller.PostAsync("/v1/feedback", new { request_id = stored["request_id"], score = 1 });
        Assert.Equal(("plain", "True"), (feedback["model"], feedback["counted"]));

        // A cached answer belongs to the address that gave it. Nothing is called there, since only the cache is asked.
        await StorageSnapshot.MoveProvidersAsync(app, recordedUrl);
        Assert.Equal("old answer", (await caller.RouteAsync("'cache': {'mode': 'cache_only'}, 'temperature': 0.5", "keep this"))["answer"]);
        await app.StopAsync();
    }

    /// <summary>Run once by hand, when the format's number goes up.</summary>
    [Fact(Explicit = true)]
    public Task Record_the_current_format() => StorageSnapshot.RecordAsync($"format-{StorageFormat.Current}-work", LeaveWorkAsync);

    private static Task ReadAsync(FakeCall call) => call.AnswerAsync(call.Prompt.Contains(Fact) ? Fact : "Nothing of note.");

    private static Task HangAsync(FakeCall call) => Task.Delay(Timeout.Infinite, call.Http.RequestAborted);

    private static async Task<object> LeaveWorkAsync(Fake fake, Client admin)
    {
        (await admin.SendAsync("PUT", "/v1/admin/config", fake.Config(Config))).Expect(200);
        var caller = await admin.NewKeyAsync("{'tools': ['lookup'], 'limits': {'requests_per_minute': 1000}, 'budget': {'usd': 5}}");
        fake.Say("plain", "old answer");
        var cached = await caller.RouteAsync("'cache': {'mode': 'cache_first'}, 'temperature': 0.5", "keep this");
        var upload = await caller.PostAsync("/v1/documents", System.Text.Encoding.UTF8.GetBytes(Fact));

        // Two items are answered, two are in a call, and one has not begun.
        fake.Script("batch", call => call.Prompt is "0" or "1" ? call.AnswerAsync($"old {call.Prompt}") : HangAsync(call));
        var items = string.Join(", ", Enumerable.Range(0, 5).Select(i => $"{{'query': '{i}'}}"));
        var batch = await caller.SubmitAsync($"{{'kind': 'batch', 'model': 'batch', 'concurrency': 2, 'items': [{items}]}}");

        // Two turns are answered, and the second one's tool is in a call.
        fake.Script("agent", Agent);
        fake.Script("", call => call.Body.Get("word").Is("one") ? call.SendAsync("old one") : HangAsync(call));
        var agent = await caller.SubmitAsync("{'kind': 'agent', 'model': 'agent', 'query': 'go'}");

        // The piece with the fact is answered, and another is in a call.
        fake.Script("reader", call => call.Prompt.Contains("part 2 of") ? HangAsync(call) : ReadAsync(call));
        var filler = string.Concat(Enumerable.Repeat("A long report. ", 300));
        var mapreduce = await caller.SubmitAsync(
            Client.Body("'model': 'reader', 'on_overflow': 'mapreduce'", $"{filler}{filler}{Fact} {filler}")
        );
        await Eventually.TrueAsync(() => fake.Count("batch") == 4 && fake.Count("") == 2 && fake.Count("reader") >= 4);

        // One attempt was made in the request and one in the run, which now waits on a timer.
        fake.Script(
            "busy",
            call =>
            {
                var isFirst = fake.Count("busy") == 1;
                call.Http.Response.Headers.RetryAfter = isFirst ? "0" : "20";
                return isFirst ? call.FailAsync(500, "server_error", "Down.") : call.FailAsync(429, "rate_limit_exceeded", "Later.");
            }
        );
        var handOff = (await caller.With("Prefer", "respond-async").RouteAsync("'model': 'busy'")).Expect(202)["id"];
        await caller.RunWhenAsync(handOff, run => run["status"] == "waiting" && run.Json.Get("history").Each("event").Contains("waiting"));
        await caller.RunWhenAsync(batch, run => run["progress.completed"] == "2");
        return new
        {
            caller.Key,
            batch,
            agent,
            mapreduce,
            hand_off = handOff,
            upload = upload["id"],
            request_id = cached["request_id"],
        };
    }
}
