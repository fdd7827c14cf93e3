using Microsoft.AspNetCore.Builder;

namespace FunctionsRouter.Tests.Support;

/// <summary>A router in this process, which a test starts and stops itself.</summary>
internal sealed class Instance(WebApplication app) : IAsyncDisposable
{
    public WebApplication App => app;

    public Client Admin { get; } = new(app.Urls.First(), RouterProcess.AdminKey);

    public static async Task<Instance> StartAsync(string storage, params (string, string?)[] settings)
    {
        var app = RouterFixture.Build(storage, TimeProvider.System, settings);
        await app.StartAsync();
        return new(app);
    }

    public async Task ConfigureAsync(JsonObject config) => (await Admin.SendAsync("PUT", "/v1/admin/config", config)).Expect(200);

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            await app.StopAsync();
        }

        await app.DisposeAsync();
    }
}
