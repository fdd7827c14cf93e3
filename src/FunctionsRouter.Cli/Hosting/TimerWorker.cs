using FunctionsRouter.Core.State;
using FunctionsRouter.Functions;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NCrontab;

namespace FunctionsRouter.Cli.Hosting;

/// <summary>Runs timer functions on their schedules. Here every instance does, which they can bear: both are safe to repeat.</summary>
internal sealed partial class TimerWorker(FunctionBinder binder, TimeProvider time, ILogger<TimerWorker> logger) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            from function in FunctionCatalog.All
            let trigger = function.Trigger<TimerTriggerAttribute>()
            where trigger is not null
            select RunAsync(function, CrontabSchedule.Parse(trigger.Schedule, new() { IncludingSeconds = true }), stoppingToken)
        );

    private async Task RunAsync(FunctionMethod function, CrontabSchedule schedule, CancellationToken stopping)
    {
        var invoke = binder.Bind(function);
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                // A timer may fire a moment early, and must not then take the same occurrence again.
                var now = time.GetUtcNow().UtcDateTime;
                await Task.Delay(schedule.GetNextOccurrence(now.AddSeconds(1)) - now, time, stopping);
                await invoke(new TimerInfo(), stopping);
            }
            catch (Exception e) when (e is OperationCanceledException or StorageUnavailableException)
            {
                // It is stopping, or the outage has been logged.
            }
            catch (Exception e)
            {
                LogFailure(e, function.Name);
            }
        }
    }

    [LoggerMessage(50, LogLevel.Error, "The timer {Function} failed")]
    private partial void LogFailure(Exception exception, string function);
}
