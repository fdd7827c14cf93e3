using System.Diagnostics;
using System.Text;
using FunctionsRouter.Cli.Serving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace FunctionsRouter.Benchmarks;

/// <summary>What every benchmark needs: its own Azurite, a fake provider, and an upstream that answers at once.</summary>
internal sealed class Bench(TempFolder folder, Azurite azurite, Cluster cluster, WebApplication instant) : IAsyncDisposable
{
    /// <summary>As users would run it: with limits and a budget, all too large to be reached.</summary>
    public const string Key =
        "{'limits': {'requests_per_minute': 10000000, 'tokens_per_minute': 100000000000}, 'budget': {'usd': 1000000}}";

    private const string Usage = "'usage': {'prompt_tokens': 30, 'completion_tokens': 5, 'total_tokens': 35}";
    private const string Head = "'id': 'x', 'created': 1, 'model': 'm'";

    private static readonly byte[] Whole = Bytes(
        $"{{{Head}, 'object': 'chat.completion', 'choices': [{{'index': 0, 'message': {{'role': 'assistant', 'content': 'An instant answer.'}}, 'finish_reason': 'stop'}}], {Usage}}}"
    );
    private static readonly byte[] Streamed = Bytes(
        $"data: {{{Head}, 'choices': [{{'index': 0, 'delta': {{'role': 'assistant', 'content': 'An instant answer.'}}}}]}}\n\n"
            + $"data: {{{Head}, 'choices': [{{'index': 0, 'delta': {{}}, 'finish_reason': 'stop'}}], {Usage}}}\n\ndata: [DONE]\n\n"
    );

    private static readonly byte[] StreamedByClaude = Bytes(
        string.Concat(
            Event(
                "message_start",
                "'message': {'id': 'msg_1', 'type': 'message', 'role': 'assistant', 'model': 'm', 'content': [], 'usage': {'input_tokens': 30, 'output_tokens': 1}}"
            ),
            Event("content_block_start", "'index': 0, 'content_block': {'type': 'text', 'text': ''}"),
            Event("content_block_delta", "'index': 0, 'delta': {'type': 'text_delta', 'text': 'An instant answer.'}"),
            Event("content_block_stop", "'index': 0"),
            Event("message_delta", "'delta': {'stop_reason': 'end_turn'}, 'usage': {'output_tokens': 5}"),
            "event: message_stop\ndata: {'type': 'message_stop'}\n\n"
        )
    );

    public string Storage => azurite.ConnectionString("bench");

    public Cluster Cluster => cluster;

    public string InstantUrl => instant.Urls.First();

    public static async Task<Bench> StartAsync()
    {
        var folder = new TempFolder();
        var azurite = (await Azurite.StartAsync(folder.Path, ["bench"], Convert.ToBase64String(new byte[64]))).OrThrow();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var instant = builder.Build();
        instant.Run(async http =>
        {
            using var body = await PooledBuffer.ReadAsync(http.Request.Body, 30 << 20, default);
            var streams = body.Bytes.IndexOf("\"stream\":true"u8) >= 0;
            (http.Response.ContentType, http.Response.ContentLength) = streams
                ? ("text/event-stream", (long?)null)
                : ("application/json", Whole.Length);
            await http.Response.Body.WriteAsync(
                !streams ? Whole
                : http.Request.Path == "/v1/messages" ? StreamedByClaude
                : Streamed
            );
        });
        await instant.StartAsync();
        return new(folder, azurite, new(await Fake.StartAsync(), azurite.ConnectionString("bench")), instant);
    }

    /// <summary>Models of several specialties and prices, on the instant upstream.</summary>
    public string InstantConfig(int models = 3) =>
        $$$"""
            'providers': {'instant': {'kind': 'openai', 'base_url': '{{{InstantUrl}}}/v1'}},
            'models': [{{{string.Join(
                ',',
                Enumerable.Range(0, models).Select(i =>
                    $"{{'id': 'm{i}', 'input_price': {i + 1}, 'output_price': 5, 'specialties': ['{(i % 3) switch { 0 => "general", 1 => "coding", _ => "analysis" }}']}}"
                )
            )}}}]
            """;

    /// <summary>Prints a target with what was measured.</summary>
    public static bool Report(string what, string measured, string target, bool holds)
    {
        Console.WriteLine($"{(holds ? "met   " : "MISSED")}  {what}: {measured} (target: {target})");
        return holds;
    }

    /// <summary>Azurite goes on after the work, or after 30 s if the work is waiting for it.</summary>
    public async Task<T> WithStoragePausedAsync<T>(Func<Task<T>> work)
    {
        await Process.Start("kill", ["-STOP", $"{azurite.ProcessId}"]).WaitForExitAsync();
        var working = work();
        await Task.WhenAny(working, Task.Delay(TimeSpan.FromSeconds(30)));
        await Process.Start("kill", ["-CONT", $"{azurite.ProcessId}"]).WaitForExitAsync();
        return await working;
    }

    public async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        await instant.DisposeAsync();
        await azurite.DisposeAsync();
        folder.Dispose();
    }

    private static byte[] Bytes(string json) => Encoding.UTF8.GetBytes(TestJson.Quoted(json));

    private static string Event(string type, string fields) => $"event: {type}\ndata: {{'type': '{type}', {fields}}}\n\n";
}
