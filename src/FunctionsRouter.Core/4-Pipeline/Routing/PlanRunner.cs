using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Failover;

namespace FunctionsRouter.Core.Routing;

/// <summary>Plans one request, and executes a plan.</summary>
internal sealed class PlanRunner(RoutePlanner planner, InlineExecutor executor, TimeProvider time)
{
    /// <param name="purpose">Set when the answer only serves another.</param>
    /// <param name="giveUpAt">A time before the request's deadline, for a call that it can do without.</param>
    public async Task<Result<Answer>> RouteAsync(
        RequestContext context,
        ModelRequest request,
        IAnswerStream? stream,
        string? purpose,
        CancellationToken cancellation,
        DateTimeOffset? giveUpAt = null
    )
    {
        if (!(await planner.DecideAsync(context, request, explores: true, cancellation)).TryGet(out var decision, out var error))
        {
            return error;
        }

        var plan = decision.Plan;
        return plan.Entries.Count == 0
            ? plan.WhyEmpty(request.Size.Estimate, time.GetUtcNow())
            : await ExecuteAsync(
                context,
                request,
                PlanSummary.Of(decision.Classification, plan.Entries, plan.Displaced),
                stream,
                purpose,
                cancellation,
                giveUpAt
            );
    }

    public async Task<Result<Answer>> ExecuteAsync(
        RequestContext context,
        ModelRequest request,
        PlanSummary plan,
        IAnswerStream? stream,
        string? purpose,
        CancellationToken cancellation,
        DateTimeOffset? giveUpAt = null
    )
    {
        var settings = context.Config.Settings;
        var rules = new FailoverRules(
            settings.Retry,
            giveUpAt ?? context.Deadline,
            Reasks: request.Options.MaxReasks ?? settings.Failover.MaxReasks
        );
        var job = new Execution(context, [.. plan.Entries.Select(entry => context.Config.FindModel(entry.Model)!)], request, rules)
        {
            Stream = stream,
            Purpose = purpose,
        };
        return (await executor.ExecuteAsync(job, cancellation)).TryGet(out var result, out var error)
            ? plan.AnswerFrom(result, request, context.Attempts, purpose)
            : error;
    }
}
