using DurableTask.AzureStorage;
using FunctionsRouter.Storage;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Converters;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Cli.Hosting;

/// <summary>The engine under Durable Functions, set up from the same host.json. It is made at first use, to keep it out of the start.</summary>
internal sealed class DurableEngine(StorageAccount account, IConfiguration settings)
{
    public static readonly DataConverter Converter = new JsonDataConverter(RouterJson.Options);

    private readonly Lazy<AzureStorageOrchestrationService> _service = new(() => Create(account, settings));

    public AzureStorageOrchestrationService Service => _service.Value;

    private static AzureStorageOrchestrationService Create(StorageAccount account, IConfiguration settings)
    {
        var host = new ConfigurationBuilder()
            .AddJsonFile(Path.Combine(AppContext.BaseDirectory, "host.json"))
            .AddConfiguration(settings.GetSection("AzureFunctionsJobHost"))
            .Build()
            .GetSection("extensions:durableTask");
        var storage = host.GetSection("storageProvider");
        return new(
            new()
            {
                StorageAccountClientProvider = account.ConnectionString is { } text
                    ? new(text)
                    : new(account.UriOf("blob"), account.UriOf("queue"), account.UriOf("table"), account.Credential),
                TaskHubName = host["hubName"]!,
                MaxConcurrentTaskActivityWorkItems = host.GetValue<int>("maxConcurrentActivityFunctions"),
                MaxConcurrentTaskOrchestrationWorkItems = host.GetValue<int>("maxConcurrentOrchestratorFunctions"),
                ExtendedSessionsEnabled = host.GetValue<bool>("extendedSessionsEnabled"),
                ExtendedSessionIdleTimeout = TimeSpan.FromSeconds(host.GetValue<int>("extendedSessionIdleTimeoutInSeconds")),
                PartitionCount = storage.GetValue<int>("partitionCount"),
                MaxQueuePollingInterval = storage.GetValue<TimeSpan>("maxQueuePollingInterval"),
                WorkItemQueueVisibilityTimeout = storage.GetValue<TimeSpan>("workItemQueueVisibilityTimeout"),

                // Several instances may share a machine, and one that is killed should be replaced within seconds.
                WorkerId = $"frouter-{Guid.NewGuid():N}",
                ControlQueueVisibilityTimeout = storage.GetValue<TimeSpan>("workItemQueueVisibilityTimeout"),
                UseAppLease = false,
                UseTablePartitionManagement = true,
                LeaseInterval = TimeSpan.FromSeconds(15),
                LeaseAcquireInterval = TimeSpan.FromSeconds(2),
            }
        );
    }
}
