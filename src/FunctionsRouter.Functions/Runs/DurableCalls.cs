using FunctionsRouter.Core.State;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Runs;

/// <summary>Bounds calls to Durable's client. Its exceptions differ by host, and all mean that storage is out of reach.</summary>
internal static class DurableCalls
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(20);

    public static Task<OrchestrationMetadata?> FindAsync(this DurableTaskClient durable, string id) =>
        Bounded(token => durable.GetInstanceAsync(id, getInputsAndOutputs: true, token));

    public static Task StopAsync(this DurableTaskClient durable, string id) =>
        Bounded(async token =>
        {
            await durable.TerminateInstanceAsync(id, token);
            return true;
        });

    public static async Task<T> Bounded<T>(Func<CancellationToken, Task<T>> call)
    {
        using var timeout = new CancellationTokenSource(Limit);
        try
        {
            return await call(timeout.Token).WaitAsync(timeout.Token);
        }
        catch (Exception e) when (e is not StorageUnavailableException)
        {
            throw new StorageUnavailableException("The Durable engine did not answer.", e);
        }
    }
}
