using Azure.Core;
using FunctionsRouter.Cli.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.Support;

/// <summary>The app's real functions on a loopback port, or with ROUTER_TEST_URL a router that is running already.</summary>
public sealed class RouterFixture : IAsyncLifetime
{
    public const string IdentityToken = "fake-identity-token";

    internal static readonly string? ExternalUrl = Environment.GetEnvironmentVariable("ROUTER_TEST_URL");

    internal WebApplication? App { get; private set; }

    internal ShiftedClock Clock { get; } = new();

    internal string? Storage { get; private set; }

    internal Client Admin => new(ExternalUrl ?? App!.Urls.First(), RouterProcess.AdminKey);

    internal static WebApplication Build(string storage, TimeProvider clock, params (string Name, string? Value)[] more) =>
        Build(storage, clock, _ => { }, more);

    internal static WebApplication Build(
        string storage,
        TimeProvider clock,
        Action<IServiceCollection> add,
        params (string Name, string? Value)[] more
    )
    {
        var settings = new ConfigurationManager
        {
            ["AzureWebJobsStorage"] = storage,
            ["ROUTER_ADMIN_KEY"] = RouterProcess.AdminKey,
            ["Logging:LogLevel:Default"] = "Error",
            [Fake.KeySetting] = Fake.Key,
            [Receiver.SecretSetting] = Receiver.Secret,
            ["MALFORMED_SECRET"] = "not-a-webhook-secret",
        };
        Array.ForEach(more, setting => settings[setting.Name] = setting.Value);

        // Never the real credential, which would look for a metadata service.
        var identity = DelegatedTokenCredential.Create((_, _) => new(IdentityToken, DateTimeOffset.MaxValue));
        return FunctionHost.Build(
            settings,
            "http://127.0.0.1:0",
            services => add(services.AddSingleton(clock).AddSingleton(new Lazy<TokenCredential>(identity)))
        );
    }

    public async ValueTask InitializeAsync()
    {
        App = ExternalUrl is null ? Build(Storage = TestStorage.NewAccount(), Clock) : null;
        await (App?.StartAsync() ?? Task.CompletedTask);
    }

    public async ValueTask DisposeAsync()
    {
        await (App?.StopAsync() ?? Task.CompletedTask);
        await (App?.DisposeAsync() ?? default);
    }
}
