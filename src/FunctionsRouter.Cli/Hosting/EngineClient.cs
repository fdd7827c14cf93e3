using DurableTask.Core;
using DurableTask.Core.History;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using PurgeResult = Microsoft.DurableTask.Client.PurgeResult;

namespace FunctionsRouter.Cli.Hosting;

/// <summary>The part of Durable's client that the app uses, straight on the engine. Under the Functions host it goes through gRPC.</summary>
internal sealed class EngineClient(DurableEngine engine) : DurableTaskClient("frouter")
{
    public override async Task<string> ScheduleNewOrchestrationInstanceAsync(
        TaskName orchestratorName,
        object? input = null,
        StartOrchestrationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var instance = new OrchestrationInstance { InstanceId = options!.InstanceId, ExecutionId = Guid.NewGuid().ToString("N") };
        var started = new ExecutionStartedEvent(-1, DurableEngine.Converter.Serialize(input))
        {
            Name = orchestratorName.Name,
            Version = options.Version?.Version ?? "",
            OrchestrationInstance = instance,
        };
        await engine.Service.CreateTaskOrchestrationAsync(new() { OrchestrationInstance = instance, Event = started });
        return instance.InstanceId!;
    }

    public override async Task<OrchestrationMetadata?> GetInstancesAsync(
        string instanceId,
        bool getInputsAndOutputs = false,
        CancellationToken cancellation = default
    )
    {
        if (await engine.Service.GetOrchestrationStateAsync(instanceId, allExecutions: false, fetchInput: false) is not [var state, ..])
        {
            return null;
        }

        // The engine keeps a large output in a blob, and gives its address instead.
        var isInBlob = state.Output?.StartsWith("http", StringComparison.Ordinal) == true;
        return new(state.Name, instanceId)
        {
            RuntimeStatus = Enum.TryParse<OrchestrationRuntimeStatus>($"{state.OrchestrationStatus}", out var status)
                ? status
                : OrchestrationRuntimeStatus.Running,
            CreatedAt = new(state.CreatedTime.Ticks, TimeSpan.Zero),
            LastUpdatedAt = new(state.LastUpdatedTime.Ticks, TimeSpan.Zero),
            SerializedCustomStatus = state.Status,
            SerializedOutput = isInBlob ? await engine.Service.DownloadBlobAsync(state.Output!) : state.Output,
        };
    }

    public override async Task<OrchestrationMetadata> WaitForInstanceCompletionAsync(
        string instanceId,
        bool getInputsAndOutputs = false,
        CancellationToken cancellation = default
    )
    {
        while (true)
        {
            var instance = await GetInstancesAsync(instanceId, getInputsAndOutputs, cancellation);
            if (instance is null or { IsCompleted: true })
            {
                return instance!;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(100), cancellation);
        }
    }

    public override Task TerminateInstanceAsync(
        string instanceId,
        TerminateInstanceOptions? options = null,
        CancellationToken cancellation = default
    ) => engine.Service.ForceTerminateTaskOrchestrationAsync(instanceId, null);

    public override async Task<PurgeResult> PurgeInstanceAsync(
        string instanceId,
        PurgeInstanceOptions? options = null,
        CancellationToken cancellation = default
    ) => new((await engine.Service.PurgeInstanceHistoryAsync(instanceId)).InstancesDeleted);

    public override Task RaiseEventAsync(
        string instanceId,
        string eventName,
        object? eventPayload = null,
        CancellationToken cancellation = default
    ) => throw Unused();

    public override Task<OrchestrationMetadata> WaitForInstanceStartAsync(
        string instanceId,
        bool getInputsAndOutputs = false,
        CancellationToken cancellation = default
    ) => throw Unused();

    public override Task SuspendInstanceAsync(string instanceId, string? reason = null, CancellationToken cancellation = default) =>
        throw Unused();

    public override Task ResumeInstanceAsync(string instanceId, string? reason = null, CancellationToken cancellation = default) =>
        throw Unused();

    public override AsyncPageable<OrchestrationMetadata> GetAllInstancesAsync(OrchestrationQuery? filter = null) => throw Unused();

    public override ValueTask DisposeAsync() => default;

    private static NotSupportedException Unused() => new("The app does not use this part of Durable's client.");
}
