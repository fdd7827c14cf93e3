using System.Collections.Concurrent;
using FunctionsRouter.Cli.Simulation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using ModelContextProtocol.Protocol;
using ModelContextProtocol.Server;

namespace FunctionsRouter.Tests.Runs;

/// <summary>A real MCP server on loopback, and a model that calls tools as it is told.</summary>
internal sealed class McpTools : IAsyncDisposable
{
    private readonly WebApplication _app;

    public McpTools()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder
            .Services.AddRoutingCore()
            .AddMcpServer()
            .WithHttpTransport()
            .WithTools([
                McpServerTool.Create(
                    (int a, int b, RequestContext<CallToolRequestParams> context) => Note("add", context, $"{a + b}"),
                    new() { Name = "add", Description = "Adds two numbers." }
                ),
                McpServerTool.Create(
                    async (RequestContext<CallToolRequestParams> context) => await Note("slow", context, Slow.Task),
                    new() { Name = "slow" }
                ),
                McpServerTool.Create(
                    string () => throw new ModelContextProtocol.McpException("The disk is full."),
                    new() { Name = "fail" }
                ),
            ]);
        _app = builder.Build();
        _app.Use(
            async (http, next) =>
            {
                await BeforeRequest();
                await next(http);
            }
        );
        _app.MapMcp();
        _app.StartAsync().GetAwaiter().GetResult();
    }

    public ConcurrentQueue<(string Tool, string? IdempotencyKey)> Calls { get; } = new();

    public Func<Task> BeforeRequest { get; set; } = () => Task.CompletedTask;

    public TaskCompletionSource<string> Slow { get; } = new();

    public string Config => $"'calc': {{'kind': 'mcp', 'url': '{_app.Urls.First()}'}}";

    /// <summary>In each turn it makes that turn's calls, written as "name arguments". After the last it answers with all that the tools said.</summary>
    public static Func<FakeCall, Task> Model(params string[][] turns) =>
        call =>
        {
            var messages = call.Body.Get("messages").Items().ToList();
            var turn = messages.Count(message => message.Get("tool_calls").Exists());
            if (turn >= turns.Length)
            {
                return call.AnswerAsync(
                    string.Join(" | ", messages.Where(message => message.Get("role").Is("tool")).Select(message => message.Get("content")))
                );
            }

            var calls = turns[turn]
                .Select(
                    (text, i) =>
                        new
                        {
                            id = $"c{turn}{i}",
                            function = new { name = text.Split(' ')[0], arguments = TestJson.Quoted(text.Split(' ', 2)[1]) },
                        }
                );
            return call.SendAsync(
                new
                {
                    choices = new[] { new { message = new { tool_calls = calls }, finish_reason = "tool_calls" } },
                    usage = new { prompt_tokens = 1000, completion_tokens = 0 },
                }
            );
        };

    public async ValueTask DisposeAsync()
    {
        Slow.TrySetResult("");
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }

    private T Note<T>(string tool, RequestContext<CallToolRequestParams> context, T result)
    {
        Calls.Enqueue((tool, (string?)context.Params?.Meta?["idempotency_key"]));
        return result;
    }
}
