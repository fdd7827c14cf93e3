using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Support;

internal sealed record Received(string Path, string Id, long Timestamp, string Signature, string Body)
{
    public string this[string path] => JsonElement.Parse(Body).At(path).ToString();

    public bool IsSigned =>
        Signature
        == "v1,"
            + Convert.ToBase64String(
                HMACSHA256.HashData(Convert.FromBase64String(Receiver.Secret[6..]), Encoding.UTF8.GetBytes($"{Id}.{Timestamp}.{Body}"))
            );
}

/// <summary>An app's webhook endpoints, on loopback.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    public const string SecretSetting = "HOOK_SECRET";

    public static readonly string Secret = "whsec_" + Convert.ToBase64String("a fake secret for these tests"u8);

    private readonly ConcurrentQueue<Received> _received = new();
    private readonly WebApplication _app;

    private Receiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(ReceiveAsync);
    }

    public Func<Received, HttpResponse, Task> Answer { get; set; } = (_, _) => Task.CompletedTask;

    public List<Received> All => [.. _received];

    public static async Task<Receiver> StartAsync()
    {
        var receiver = new Receiver();
        await receiver._app.StartAsync();
        return receiver;
    }

    /// <summary>The `webhooks` section, with one webhook at the path of each name.</summary>
    public string Config(string? events = null, string names = "app")
    {
        var fields = $"'secret_env': '{SecretSetting}', 'events': {events ?? "null"}";
        return $"'webhooks': {{{string.Join(", ", names.Split(' ').Select(name => $"'{name}': {{'url': '{_app.Urls.First()}/{name}', {fields}}}"))}}}";
    }

    public async Task<List<Received>> WhenAsync(int count, Func<Received, bool>? which = null)
    {
        which ??= _ => true;
        await Eventually.TrueAsync(() => All.Count(which) >= count);
        return [.. All.Where(which)];
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task ReceiveAsync(HttpContext http)
    {
        using var reader = new StreamReader(http.Request.Body);
        var headers = http.Request.Headers;
        _ = long.TryParse(headers["webhook-timestamp"], out var timestamp);
        var received = new Received(
            http.Request.Path,
            $"{headers["webhook-id"]}",
            timestamp,
            $"{headers["webhook-signature"]}",
            await reader.ReadToEndAsync()
        );
        _received.Enqueue(received);
        await Answer(received, http.Response);
    }
}
