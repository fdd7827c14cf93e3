using FunctionsRouter.Functions;
using FunctionsRouter.Functions.Webhooks;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Cli.Hosting;

/// <summary>Binds the app's own function methods: HTTP to Kestrel, Durable to its engine, timers to their schedules. It has no route or rule of its own.</summary>
internal static class FunctionHost
{
    /// <param name="replace">Registers services ahead of the router's own, such as a clock.</param>
    public static WebApplication Build(IConfiguration settings, string urls, Action<IServiceCollection>? replace = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Configuration.AddConfiguration(settings);
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .UseUrls(urls)
            .ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);

        builder
            .Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddSimpleConsole(console =>
            {
                console.SingleLine = true;
                console.TimestampFormat = "HH:mm:ss ";
            });
        replace?.Invoke(builder.Services);
        builder
            .Services.AddRoutingCore()
            .AddRouter(settings)
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10));
        builder.Services.AddSingleton<FunctionBinder>().AddSingleton<DurableEngine>().AddSingleton<EngineClient>();
        builder.Services.AddHostedService<DurableWorker>().AddHostedService<TimerWorker>();

        var app = builder.Build();
        var binder = app.Services.GetRequiredService<FunctionBinder>();
        app.Services.GetRequiredService<WebhookDispatcher>().Use(app.Services.GetRequiredService<EngineClient>());
        app.UseRouting();
        foreach (var (order, (function, route, methods)) in FunctionCatalog.Http.Index())
        {
            var invoke = binder.Bind(function);
            app.MapMethods(route, methods, (RequestDelegate)(context => invoke(context.Request, context.RequestAborted))).WithOrder(order);
        }

        return app;
    }
}
