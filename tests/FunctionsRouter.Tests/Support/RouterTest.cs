using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.Support;

/// <summary>Tests over HTTP. Those of one class share a router, and each has its own provider and configuration.</summary>
[Trait("Over", "http")]
public abstract class RouterTest(RouterFixture fixture) : IClassFixture<RouterFixture>, IAsyncLifetime
{
    private protected Fake Fake { get; private set; } = null!;

    private protected Client Admin => fixture.Admin;

    private protected ShiftedClock Clock => InProcess.Clock;

    private protected RouterFixture InProcess
    {
        get
        {
            Assert.SkipWhen(fixture.App is null, "This test reaches into the router's process.");
            return fixture;
        }
    }

    public async ValueTask InitializeAsync()
    {
        Fake = await Fake.StartAsync();
        await ConfigureAsync("");
    }

    public async ValueTask DisposeAsync()
    {
        await Fake.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    private protected T Service<T>()
        where T : notnull => InProcess.App!.Services.GetRequiredService<T>();

    private protected async Task ConfigureAsync(string fields) =>
        (await Admin.SendAsync("PUT", "/v1/admin/config", Fake.Config(fields))).Expect(200);

    private protected async Task<string> CircuitAsync(string model, string field = "state") =>
        (await Admin.GetAsync("/v1/admin/circuits"))
            .Json.Get("data")
            .Items()
            .Single(entry => entry.Get("model").Is(model))
            .At(field)
            .ToString();
}
