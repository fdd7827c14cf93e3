using DurableTask.Core;
using FunctionsRouter.Functions;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace FunctionsRouter.Cli.Hosting;

/// <summary>Has the Durable Task Framework run the app's orchestrations and activities.</summary>
internal sealed partial class DurableWorker(DurableEngine engine, FunctionBinder binder, ILogger<DurableWorker> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var shims = new DurableTaskShimFactory(new() { DataConverter = DurableEngine.Converter }, NullLoggerFactory.Instance);
        var orchestrations = new Registry<TaskOrchestration>(Bind<OrchestrationTriggerAttribute>(), shims.CreateOrchestration);
        var activities = new Registry<TaskActivity>(
            Bind<ActivityTriggerAttribute>(),
            (name, function, _) => shims.CreateActivity(name, function)
        );
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                using var worker = new TaskHubWorker(engine.Service, orchestrations, activities)
                {
                    ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails,
                };
                await engine.Service.CreateIfNotExistsAsync().WaitAsync(stoppingToken);
                await worker.StartAsync();
                await Task.Delay(Timeout.Infinite, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

                // Whatever is cut short here comes back from its queue, as after a crash.
                await Task.WhenAny(worker.StopAsync(isForced: true), Task.Delay(TimeSpan.FromSeconds(3), CancellationToken.None));
            }
            catch (Exception e) when (!stoppingToken.IsCancellationRequested)
            {
                LogNotStarted(e.GetBaseException().Message);
                await Task.Delay(TimeSpan.FromSeconds(5), stoppingToken);
            }
        }
    }

    private Dictionary<string, BoundFunction> Bind<TTrigger>()
        where TTrigger : Attribute =>
        FunctionCatalog
            .All.Where(function => function.Trigger<TTrigger>() is not null)
            .ToDictionary(
                function => function.Name,
                function => new BoundFunction(function.Method.GetParameters()[0].ParameterType, binder.BindForResult(function))
            );

    [LoggerMessage(51, LogLevel.Warning, "Runs cannot start yet: {Cause}")]
    private partial void LogNotStarted(string cause);

    private sealed class BoundFunction(Type trigger, Func<object?, Task<object?>> invoke) : ITaskOrchestrator, ITaskActivity
    {
        // An orchestration's trigger is its context, from which it reads its own input.
        public Type InputType => trigger == typeof(TaskOrchestrationContext) ? typeof(object) : trigger;

        public Type OutputType => typeof(object);

        public Task<object?> RunAsync(TaskOrchestrationContext context, object? input) => invoke(context);

        public Task<object?> RunAsync(TaskActivityContext context, object? input) => invoke(input);
    }

    /// <summary>Finds a function by name alone: it branches on the version itself.</summary>
    private sealed class Registry<T>(
        Dictionary<string, BoundFunction> functions,
        Func<TaskName, BoundFunction, ParentOrchestrationInstance?, T> create
    ) : INameVersionObjectManager<T>
    {
        public T? GetObject(string name, string? version) =>
            functions.TryGetValue(name, out var function) ? create(name, function, null) : default;

        public void Add(ObjectCreator<T> creator) => throw new NotSupportedException();
    }
}
