using FunctionsRouter.Core;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Routing;
using FunctionsRouter.Functions.Runs;
using FunctionsRouter.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Functions;

internal static class RouterServices
{
    /// <summary>The one registration, for the Functions host and for `frouter serve`.</summary>
    public static IServiceCollection AddRouter(this IServiceCollection services, IConfiguration settings) =>
        services
            .AddRouterCore()
            .AddSingleton<StorageAccount>()
            .AddSingleton<StorageCalls>()
            .AddSingleton<IStateStore, TableStateStore>()
            .AddSingleton<IBlobStore, BlobStore>()
            .AddSingleton<Api>()
            .AddSingleton<Responder>()
            .AddSingleton<RunService>()
            .AddSingleton<RunReader>()
            .AddTelemetryExport(settings);
}
