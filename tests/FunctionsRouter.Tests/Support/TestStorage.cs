using FunctionsRouter.Cli.Serving;

[assembly: AssemblyFixture(typeof(TestStorage))]
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace FunctionsRouter.Tests.Support;

/// <summary>One real Azurite for all tests, with a fresh account for each that asks.</summary>
public sealed class TestStorage : IAsyncLifetime
{
    internal static readonly string Key = Convert.ToBase64String(new byte[64]);

    private static readonly TempFolder Folder = new();
    private static Azurite? _azurite;
    private static int _used;

    public static string NewAccount() => _azurite!.ConnectionString($"test{Interlocked.Increment(ref _used)}");

    public async ValueTask InitializeAsync()
    {
        var started = await Azurite.StartAsync(Folder.Path, Enumerable.Range(1, 200).Select(number => $"test{number}"), Key);
        Assert.True(started.TryGet(out _azurite, out var error), error?.Message);
    }

    public async ValueTask DisposeAsync()
    {
        await (_azurite?.DisposeAsync() ?? default);
        Folder.Dispose();
    }
}
