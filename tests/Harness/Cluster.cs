namespace FunctionsRouter.Tests.Support;

/// <summary>Real router processes on one storage account.</summary>
internal sealed class Cluster(Fake fake, string storage) : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<RouterProcess> _routers = [];

    public Fake Fake => fake;

    public async Task<RouterProcess> StartAsync(string config = "", params (string, string)[] settings)
    {
        _routers.Add(
            await RouterProcess.ServeAsync(
                _folder.Path,
                storage,
                [("ROUTER_CONFIG", _folder.Write("config.json", fake.Config(config).ToJsonString())), .. settings]
            )
        );
        return _routers[^1];
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_routers.Select(router => router.DisposeAsync().AsTask()));
        await fake.DisposeAsync();
        _folder.Dispose();
    }
}
