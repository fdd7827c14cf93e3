using FunctionsRouter.Core;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Responses;
using FunctionsRouter.Functions.Routing;
using FunctionsRouter.Functions.Runs;
using FunctionsRouter.Functions.Webhooks;
using FunctionsRouter.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Functions;

internal static class RouterServices
{
    /// <summary>The one registration, for the Functions host and for `frouter serve`.</summary>
    public static IServiceCollection AddRouter(this IServiceCollection services, IConfiguration settings) =>
        services
            .AddLogging(logging => Quieten(logging, settings))
            .AddRouterCore()
            .AddSingleton<StorageAccount>()
            .AddSingleton<StorageCalls>()
            .AddSingleton<IStateStore, TableStateStore>()
            .AddSingleton<IBlobStore, BlobStore>()
            .AddSingleton<Api>()
            .AddSingleton<LargeBodies>()
            .AddSingleton<Responder>()
            .AddSingleton<RunService>()
            .AddSingleton<RunReader>()
            .AddSingleton<ResponseService>()
            .AddSingleton<ResponseReader>()
            .AddSingleton<BackgroundResponses>()
            .AddSingleton<BackgroundStream>()
            .AddSingleton<WebhookOutbox>()
            .AddSingleton<WebhookDispatcher>()
            .AddSingleton<ISyncedState>(provider => provider.GetRequiredService<WebhookDispatcher>())
            .AddSingleton<DeliveryAttempts>()
            .AddSingleton<RunEndings>()
            .AddTelemetryExport(settings);

    // The worker would send every line to the Functions host, only to have it dropped there.
    // And while the hosting log is on at all, ASP.NET starts an activity and a scope for every request.
    private static void Quieten(ILoggingBuilder logging, IConfiguration settings) =>
        logging
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.Hosting", LogLevel.None)
            .AddConfiguration(settings.GetSection("Logging"));
}
