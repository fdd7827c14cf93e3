using System.Collections.Concurrent;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace FunctionsRouter.Tests.Hosting;

public class TelemetryTests
{
    private const string TraceId = "0af7651916cd43dd8448eb211c80319c";

    [Fact]
    public async Task Traces_metrics_and_logs_reach_an_otlp_receiver_without_prompts_or_keys()
    {
        // Protocol buffers keep strings and ids as they are, so they can be found without a decoder.
        var received = new ConcurrentDictionary<string, string>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var receiver = builder.Build();
        receiver.Run(async http =>
        {
            var bytes = await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync();
            received.AddOrUpdate(http.Request.Path, bytes, (_, earlier) => earlier + bytes);
        });
        await receiver.StartAsync();
        Task HasAsync(string signal, params string[] parts) =>
            Eventually.GetAsync(
                () =>
                    Task.FromResult(
                        string.Join(
                            ", ",
                            parts.Where(part => !received.GetValueOrDefault($"/v1/{signal}", "").Contains(part, StringComparison.Ordinal))
                        )
                    ),
                missing => missing == ""
            );

        await using var cluster = new Cluster(await Fake.StartAsync(), TestStorage.NewAccount());
        var router = await cluster.StartAsync(
            "",
            ("OTEL_EXPORTER_OTLP_ENDPOINT", receiver.Urls.First()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
            ("Logging__LogLevel__FunctionsRouter", "Information"),
            ("OTEL_BSP_SCHEDULE_DELAY", "100"),
            ("OTEL_BLRP_SCHEDULE_DELAY", "100"),
            ("OTEL_METRIC_EXPORT_INTERVAL", "300")
        );
        cluster.Fake.Fail("a", Cli.Simulation.FaultKind.BadKey);
        var traced = router.Admin.With("traceparent", $"00-{TraceId}-b7ad6b7169203331-01");
        var answer = await traced.RouteAsync(query: "a confidential matter");
        await traced.RunAsync("{'query': 'a confidential matter'}");

        await HasAsync(
            "traces",
            Encoding.Latin1.GetString(Convert.FromHexString(TraceId)),
            "POST /v1/route",
            "classify",
            "chat a",
            "chat b",
            "run attempt",
            "gen_ai.usage.input_tokens",
            "error.type"
        );
        await HasAsync(
            "metrics",
            "gen_ai.client.token.usage",
            "gen_ai.client.operation.duration",
            "router.requests",
            "router.failovers",
            "router.circuits.opened"
        );
        await HasAsync("logs", answer["request_id"]);
        Assert.Equal("a b b", cluster.Fake.Called);
        Assert.All(cluster.Fake.Calls, call => Assert.Contains(TraceId, call.Headers["traceparent"]));
        Assert.All(
            ["confidential", Fake.Key, RouterProcess.AdminKey],
            secret => Assert.DoesNotContain(secret, string.Concat(received.Values) + router.Output)
        );
    }
}
