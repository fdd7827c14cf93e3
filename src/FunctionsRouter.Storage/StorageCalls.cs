using System.Diagnostics.Metrics;
using Azure;
using Azure.Identity;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Telemetry;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Storage;

/// <summary>Bounds each storage call in time, turns every kind of outage into one exception, and keeps /health informed.</summary>
internal sealed partial class StorageCalls(StorageHealth health, IMeterFactory meters, TimeProvider time, ILogger<StorageCalls> logger)
{
    public const string Metric = "router.storage.calls";

    private readonly Counter<long> _calls = meters.Create(RouterTelemetry.Name).CreateCounter<long>(Metric, "{call}");

    /// <summary>Not found, conflict and failed precondition are answers, and are thrown as they are.</summary>
    public async Task<T> RunAsync<T>(TimeSpan limit, Func<CancellationToken, Task<T>> call)
    {
        if (health.IsClosed)
        {
            throw new StorageUnavailableException("This instance has shut down.");
        }

        using var timeout = new CancellationTokenSource(limit, time);
        _calls.Add(1);
        try
        {
            var result = await call(timeout.Token);
            health.Report(answered: true);
            return result;
        }
        catch (RequestFailedException e) when (e.Status is 404 or 409 or 412)
        {
            health.Report(answered: true);
            throw;
        }
        catch (Exception e) when (IsOutage(e))
        {
            var cause =
                e is OperationCanceledException ? $"no answer within {limit.TotalSeconds} s" : e.GetBaseException().Message.Split('\n')[0];
            if (!health.IsDown)
            {
                LogOutage(cause);
            }

            health.Report(answered: false);
            throw new StorageUnavailableException($"Storage failed: {cause}", e);
        }
    }

    /// <summary>Each page is a call of its own. A table or container that does not exist yet is empty.</summary>
    public async IAsyncEnumerable<T> ListAsync<T>(TimeSpan limit, Func<CancellationToken, AsyncPageable<T>> query, int? pageSize = null)
        where T : notnull
    {
        string? next = null;
        do
        {
            var page = await OrNothing(RunAsync(limit, token => query(token).AsPages(next, pageSize).FirstOrDefaultAsync(token).AsTask()));
            foreach (var item in page?.Values ?? [])
            {
                yield return item;
            }

            next = page?.ContinuationToken;
        } while (!string.IsNullOrEmpty(next));
    }

    /// <summary>Tables and containers are made at the first write to them, which keeps that out of every start.</summary>
    public async Task<T> WriteAsync<T>(TimeSpan limit, Func<CancellationToken, Task<T>> write, Func<CancellationToken, Task> create)
    {
        try
        {
            return await RunAsync(limit, write);
        }
        catch (RequestFailedException e) when (e.ErrorCode is "TableNotFound" or "ContainerNotFound")
        {
            return await RunAsync(
                limit,
                async token =>
                {
                    await create(token);
                    return await write(token);
                }
            );
        }
    }

    public static async Task<T?> OrNothing<T>(Task<T> call)
    {
        try
        {
            return await call;
        }
        catch (RequestFailedException e) when (e.Status is 404 or 409 or 412)
        {
            return default;
        }
    }

    private static bool IsOutage(Exception e) =>
        e is RequestFailedException or OperationCanceledException or AggregateException or IOException or AuthenticationFailedException;

    [LoggerMessage(30, LogLevel.Warning, "Storage is not answering: {Cause}")]
    private partial void LogOutage(string cause);
}
