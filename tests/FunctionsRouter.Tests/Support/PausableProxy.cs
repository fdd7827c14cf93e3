using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Tests.Support;

/// <summary>Passes bytes on, or holds them as a storage that has stopped answering would.</summary>
internal sealed partial class PausableProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile TaskCompletionSource? _paused;

    /// <summary>Stands before the tables of a storage account.</summary>
    public PausableProxy(string account)
    {
        var target = int.Parse(TablePort().Match(account).Value);
        _listener.Start();
        Account = TablePort().Replace(account, $"{((IPEndPoint)_listener.LocalEndpoint).Port}");
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync(), target);
            }
        });
    }

    public string Account { get; }

    public void Pause() => _paused = new();

    public void Resume() => _paused!.SetResult();

    public void Dispose() => _listener.Dispose();

    private async Task ServeAsync(TcpClient caller, int target)
    {
        using (caller)
        {
            using var server = new TcpClient { NoDelay = caller.NoDelay = true };
            await server.ConnectAsync(IPAddress.Loopback, target);
            await Task.WhenAny(CopyAsync(caller.GetStream(), server.GetStream()), CopyAsync(server.GetStream(), caller.GetStream()));
        }
    }

    private async Task CopyAsync(Stream from, Stream to)
    {
        var buffer = new byte[16_384];
        while (await from.ReadAsync(buffer) is var count and > 0)
        {
            await (_paused?.Task ?? Task.CompletedTask);
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }

    [GeneratedRegex(@"(?<=TableEndpoint=http://127\.0\.0\.1:)\d+")]
    private static partial Regex TablePort();
}
