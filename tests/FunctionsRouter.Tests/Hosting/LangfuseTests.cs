using System.Collections.Concurrent;
using FunctionsRouter.Cli.Simulation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace FunctionsRouter.Tests.Hosting;

public class LangfuseTests
{
    private const string Input = "langfuse.observation.input";
    private const string Output = "langfuse.observation.output";
    private const string Usage = "langfuse.observation.usage_details";
    private const string Cost = "langfuse.observation.cost_details";
    private const string Models = "'models': [{'id': 'a', 'input_price': 1, 'cache_read_price': 0.5, 'output_price': 2}]";

    private readonly ConcurrentQueue<OtlpSpan> _spans = new();
    private readonly ConcurrentDictionary<string, bool> _exports = new();

    // A listener hears every router of its process, so this one has a process of its own, and one test uses it for all cases.
    [Fact]
    public async Task Spans_hold_what_langfuse_reads_and_prompts_only_when_asked()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var receiver = builder.Build();
        receiver.Run(async http =>
        {
            using var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body);
            _exports[$"{http.Request.Path} {http.Request.ContentType} {http.Request.Headers.Authorization}"] = true;
            OtlpSpan.Read(body.ToArray()).ToList().ForEach(_spans.Enqueue);
        });
        await receiver.StartAsync();
        await using var cluster = new Cluster(await Fake.StartAsync(), TestStorage.NewAccount());
        var router = await cluster.StartAsync(
            Models,
            ("OTEL_EXPORTER_OTLP_ENDPOINT", $"{receiver.Urls.First()}/api/public/otel"),
            ("OTEL_EXPORTER_OTLP_HEADERS", "Authorization=Basic ZmFrZTpmYWtlcw==,x-langfuse-ingestion-version=4"),
            ("OTEL_BSP_SCHEDULE_DELAY", "50")
        );
        cluster.Fake.Script("a", AnswerAsync);

        await CallsAreCountedOnceAsync(router.Admin);
        Assert.DoesNotContain(_spans, span => span[Input] is not null || span[Output] is not null);

        var config = cluster.Fake.Config($"{Models}, 'telemetry': {{'include_prompts': true, 'max_characters': 200}}");
        (await router.Admin.SendAsync("PUT", "/v1/admin/config", config)).Expect(200);
        await PromptsAreBoundedAndPrivateAsync(router.Admin);
        Assert.Equal(["/api/public/otel/v1/traces application/x-protobuf Basic ZmFrZTpmYWtlcw=="], _exports.Keys);
    }

    private static Task AnswerAsync(FakeCall call) =>
        call.IsStreamed
            ? call.AnswerAsync("a streamed answer")
            : call.SendAsync(
                TestJson.Quoted(
                    "{'choices': [{'message': {'content': 'Ask eve@example.org'}, 'finish_reason': 'stop'}], 'usage': {'prompt_tokens': 1000, 'completion_tokens': 100, "
                        + "'prompt_tokens_details': {'cached_tokens': 600}, 'completion_tokens_details': {'reasoning_tokens': 30}}}"
                )
            );

    private async Task CallsAreCountedOnceAsync(Client client)
    {
        await client.With("x-session-id", "request").RouteAsync("'user': 'ann'");
        await client.With("x-session-id", "run").RunAsync("{'query': 'hello', 'user': 'ann'}");
        await client.With("x-session-id", "stream").StreamAsync(more: "'user': 'ann'");
        foreach (
            var (session, names) in new[]
            {
                ("request", "POST /v1/route|chat a|classify"),
                ("run", "POST /v1/runs|chat a|classify|run attempt"),
            }
        )
        {
            var spans = await SpansAsync(session, names.Split('|').Length);
            Assert.Equal(names, string.Join('|', spans.Select(span => span.Name).Order(StringComparer.Ordinal)));
            Assert.All(spans, span => Assert.Equal("ann", span["user.id"]));

            var call = Assert.Single(
                spans,
                span => (span[Cost] ?? span[Usage] ?? span["gen_ai.usage.cost"] ?? span["gen_ai.request.model"]) is not null
            );
            Assert.Equal(("chat", "a", "0.0009"), (call["gen_ai.operation.name"], call["gen_ai.request.model"], call["gen_ai.usage.cost"]));
            Assert.Equal(0.0009, JsonElement.Parse(call[Cost]!).Get("total").Number());
            Assert.Equal("""{"input":400,"input_cached_tokens":600,"output":70,"output_reasoning_tokens":30,"total":1100}""", call[Usage]);
        }

        var streamed = Assert.Single(await SpansAsync("stream", 3), span => span[Cost] is not null);
        Assert.Equal(3, JsonElement.Parse(streamed[Usage]!).Get("output").Number());
        Assert.True(DateTimeOffset.TryParse(streamed["langfuse.observation.completion_start_time"], out _));
    }

    private async Task PromptsAreBoundedAndPrivateAsync(Client client)
    {
        await client.With("x-session-id", "shown").StreamAsync();
        var shown = (await SpansAsync("shown", 3)).FindAll(span => span.Name != "classify");
        Assert.All(
            shown,
            span => Assert.Equal(("""[{"role":"user","content":"hello"}]""", "a streamed answer"), (span[Input], span[Output]))
        );

        var masked = await client.NewKeyAsync("{'privacy': {'action': 'mask'}}");
        await masked
            .With("x-session-id", "masked")
            .RouteAsync("'user': 'ann@example.org'", $"Mail bob@example.org {new string('x', 5000)}");
        var call = Assert.Single(await SpansAsync("masked", 3), span => span.Name == "chat a");
        Assert.Contains("Mail [EMAIL] xxx", call[Input]);
        Assert.InRange(call[Input]!.Length, 150, 220);
        Assert.Equal("Ask [EMAIL]", call[Output]);
        Assert.StartsWith("[EMAIL_", call["user.id"]);

        // The rewriter's call holds the number without the word that gave it away.
        string[] texts = ["My phone is 4155550132", .. Enumerable.Repeat("Go on.", 5), "Is 4155550132 on file?"];
        var messages = texts.Select(content => new { role = "user", content });
        await masked.With("x-session-id", "aside").PostAsync("/v1/route", new { messages, rewrite_query = new { } });
        var aside = await SpansAsync("aside", 5);
        Assert.Contains(aside, span => span[Input]?.Contains("Is [PHONE] on file?", StringComparison.Ordinal) == true);
        Assert.All(aside, span => Assert.DoesNotContain("4155550132", span[Input] ?? ""));

        var refusing = await client.NewKeyAsync("{'privacy': {'action': 'refuse'}}");
        await refusing.With("x-session-id", "refused").RouteAsync(query: "Mail bob@example.org");
        await client.With("x-session-id", "local").RouteAsync("'local_only': true");
        Assert.All([.. await SpansAsync("refused", 1), .. await SpansAsync("local", 2)], span => Assert.Null(span[Input]));
        Assert.DoesNotContain(
            _spans.SelectMany(span => span.Attributes.Values),
            value => value.Contains("example.org", StringComparison.Ordinal)
        );
    }

    private Task<List<OtlpSpan>> SpansAsync(string session, int count) =>
        Eventually.GetAsync(
            () => Task.FromResult(_spans.Where(span => span["session.id"] == session).ToList()),
            spans => spans.Count >= count
        );
}
