using Azure.Core;
using Azure.Identity;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Telemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace FunctionsRouter.Core;

internal static class CoreServices
{
    /// <summary>Everything but the stores. A clock, random source or credential that is already registered stays.</summary>
    public static IServiceCollection AddRouterCore(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton(Random.Shared);
        services.TryAddSingleton(provider => new Lazy<TokenCredential>(() =>
            CreateCredential(provider.GetRequiredService<IConfiguration>())
        ));
        services.AddMetrics().AddHostedService<BackgroundSync>();
        services.AddSingleton(provider => new ProviderTransport(
            ProviderTransport.CreateHandler(),
            provider.GetRequiredService<Lazy<TokenCredential>>()
        ));

        foreach (
            var synced in (Type[])
                [
                    typeof(StorageFormat),
                    typeof(LiveConfig),
                    typeof(KeyRing),
                    typeof(CircuitBoard),
                    typeof(AllowanceBook),
                    typeof(Caches),
                    typeof(UsageBook),
                    typeof(RequestLog),
                    typeof(RecentDecisions),
                    typeof(Learner),
                ]
        )
        {
            services.AddSingleton(synced).AddSingleton(provider => (ISyncedState)provider.GetRequiredService(synced));
        }

        foreach (
            var service in (Type[])
                [
                    typeof(Router),
                    typeof(Dispatcher),
                    typeof(RequestIds),
                    typeof(Authenticator),
                    typeof(StorageHealth),
                    typeof(RouterTelemetry),
                    typeof(InstalledModel),
                    typeof(LocalClassifier),
                    typeof(ClassifierModel),
                    typeof(Classifier),
                    typeof(Teaching),
                    typeof(InlineExecutor),
                    typeof(ModelCaller),
                    typeof(ProviderClient),
                    typeof(ProviderProbes),
                    typeof(LatencyTracker),
                    typeof(Limiter),
                    typeof(KeyQueue),
                    typeof(ProviderHeadroom),
                    typeof(ResponseCache),
                    typeof(Bookkeeper),
                    typeof(DocumentLoader),
                    typeof(Reducer),
                    typeof(RunRegistry),
                    typeof(RunWorkspace),
                    typeof(StepRunner),
                    typeof(ToolBox),
                    typeof(AgentSteps),
                ]
        )
        {
            services.AddSingleton(service);
        }

        return services;
    }

    // In Azure the identity is named. Elsewhere it is whoever is signed in to Azure's tools.
    private static TokenCredential CreateCredential(IConfiguration settings) =>
        settings[SettingNames.IdentityClientId] is { Length: > 0 } clientId && settings["IDENTITY_ENDPOINT"] is not null
            ? new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(clientId))
            : new DefaultAzureCredential();
}
