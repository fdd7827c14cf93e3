using Azure.Core;
using Azure.Identity;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Agents;
using FunctionsRouter.Core.Audit;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Telemetry;
using FunctionsRouter.Core.Tools;
using FunctionsRouter.Core.Webhooks;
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
            provider.GetRequiredService<Lazy<TokenCredential>>(),
            provider.GetRequiredService<TimeProvider>()
        ));

        // Configuration and access
        services.AddSynced<StorageFormat>();
        services.AddSingleton<StorageHealth>();
        services.AddSingleton<FirstLoad>();
        services.AddSynced<LiveCatalog>();
        services.AddSynced<LiveConfig>();
        services.AddSynced<KeyStore>();
        services.AddSingleton<KeyEditor>();
        services.AddSynced<ChangeLog>();
        services.AddSingleton<Authenticator>();
        services.AddSingleton<SignIn>();
        services.AddSingleton<IssuerClient>();

        // Routing
        services.AddSingleton<Router>();
        services.AddSingleton<RoutePlanner>();
        services.AddSingleton<RequestAdmission>();
        services.AddSingleton<RouteExecutor>();
        services.AddSingleton<PlanRunner>();
        services.AddSingleton<AnswerChecker>();
        services.AddSingleton<AnswerReview>();
        services.AddSingleton<Escalation>();
        services.AddSingleton<RequestIds>();
        services.AddSingleton<InlineExecutor>();

        // The gate
        services.AddSingleton<ProviderGate>();
        services.AddSingleton<RequestShaper>();
        services.AddSynced<RefusedHints>();
        services.AddSingleton<CallAdmission>();
        services.AddSingleton<Blame>();
        services.AddSingleton<ProviderTester>();
        services.AddSingleton<AttemptRecorder>();
        services.AddSingleton<ProviderClient>();

        // Classification
        services.AddSingleton<InstalledClassifier>();
        services.AddSingleton(provider => new KnownQueryTypes(provider.GetRequiredService<InstalledClassifier>().Types));
        services.AddSingleton<LocalClassifier>();
        services.AddSingleton<DifficultyEstimator>();
        services.AddSingleton<LlmClassifier>();
        services.AddSingleton<Classifier>();

        // Health
        services.AddSynced<CircuitBreakers>();
        services.AddSingleton<ProviderProbes>();
        services.AddSingleton<LatencyTracker>();

        // Limits
        services.AddSynced<AllowanceRegistry>();
        services.AddSingleton<Limiter>();
        services.AddSingleton<Budgets>();
        services.AddSingleton<KeyQueue>();
        services.AddSingleton<ProviderRateLimits>();

        // Webhooks
        services.AddSingleton<WebhookQueue>();
        services.AddSingleton<BudgetAlerts>();
        services.AddSingleton<CircuitAlerts>();
        services.AddSingleton<WebhookSender>();
        services.AddSingleton<FailedDeliveries>();

        // Caching
        services.AddSynced<Caches>();
        services.AddSingleton<ResponseCache>();
        services.AddSingleton<QuestionEmbedder>();
        services.AddSingleton<QuestionIndex>();

        // Accounting
        services.AddSynced<UsageStore>();
        services.AddSynced<UserSpendStore>();
        services.AddSingleton<SpendReport>();
        services.AddSingleton<BudgetReport>();
        services.AddSynced<SpendCarryOver>();
        services.AddSynced<RequestLog>();
        services.AddSingleton<UsageRecorder>();
        services.AddSingleton<RouterTelemetry>();

        // Learning
        services.AddSynced<RecentDecisions>();
        services.AddSynced<RecentOutlines>();
        services.AddSingleton<OutlineReplay>();
        services.AddSynced<Learner>();
        services.AddSynced<KeyScores>();
        services.AddSynced<PendingScores>();
        services.AddSingleton<ShadowSampler>();
        services.AddSingleton<ShadowTrial>();
        services.AddSingleton<ShadowScores>();
        services.AddSingleton<FeedbackService>();

        // Documents
        services.AddSingleton<DocumentLoader>();
        services.AddSingleton<FileSources>();
        services.AddSingleton<Reducer>();
        services.AddSingleton<Explorer>();
        services.AddSingleton<ExplorationEnds>();
        services.AddSingleton<QueryRewriter>();

        // Runs and agents
        services.AddSingleton<RunRegistry>();
        services.AddSingleton<RunWorkspace>();
        services.AddSingleton<StepRunner>();
        services.AddSingleton<StepAttempts>();
        services.AddSingleton<StepResults>();
        services.AddSingleton<ToolClient>();
        services.AddSingleton<AgentTurns>();
        services.AddSingleton<AgentToolCalls>();
        services.AddSingleton<AgentEvaluator>();

        // Stored responses
        services.TryAddSingleton<ResponseStore>();
        services.AddSingleton<ResponseHistory>();
        return services;
    }

    /// <summary>A singleton that <see cref="BackgroundSync"/> also keeps in step with storage.</summary>
    private static void AddSynced<T>(this IServiceCollection services)
        where T : class, ISyncedState =>
        services.AddSingleton<T>().AddSingleton<ISyncedState>(provider => provider.GetRequiredService<T>());

    // In Azure the identity is named. Elsewhere it is whoever is signed in to Azure's tools.
    private static TokenCredential CreateCredential(IConfiguration settings) =>
        settings[SettingNames.IdentityClientId] is { Length: > 0 } clientId && settings["IDENTITY_ENDPOINT"] is not null
            ? new ManagedIdentityCredential(ManagedIdentityId.FromUserAssignedClientId(clientId))
            : new DefaultAzureCredential();
}
