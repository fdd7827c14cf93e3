using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Failover;

namespace FunctionsRouter.Core.Routing;

/// <summary>Gets a new answer from a model: plans, executes the plan, and reduces the prompt if it proves too long.</summary>
internal sealed class RouteExecutor(RoutePlanner planner, InlineExecutor executor, Reducer reducer, TimeProvider time)
{
    public async Task<Result<Answer>> AnswerAsync(
        RequestContext context,
        ChatRequest request,
        IAnswerStream? stream,
        CancellationToken cancellation
    )
    {
        var result = await RouteAsync(context, request, stream, purpose: null, cancellation);
        return Overflow.Applies(request.Options.OnOverflow, result.Error)
            ? await new InlineSteps(reducer, context, RouteStepAsync).AnswerAsync(request)
            : result;

        // Only the last step of a reduction speaks to the caller.
        Task<Result<Answer>> RouteStepAsync(ChatRequest step, string? purpose) =>
            RouteAsync(context, step, purpose is null ? stream : null, purpose, cancellation);
    }

    public async Task<Result<Answer>> RouteAsync(
        RequestContext context,
        ModelRequest request,
        IAnswerStream? stream,
        string? purpose,
        CancellationToken cancellation
    )
    {
        if (!(await planner.DecideAsync(context, request, explores: true, cancellation)).TryGet(out var decision, out var error))
        {
            return error;
        }

        var plan = decision.Plan;
        var settings = context.Config.Settings;
        if (plan.Entries.Count == 0)
        {
            return plan.WhyEmpty(request.Size.Estimate, time.GetUtcNow());
        }

        var rules = new FailoverRules(settings.Retry, context.Deadline, Reasks: request.Options.MaxReasks ?? settings.Failover.MaxReasks);
        var job = new Execution(context, [.. plan.Entries.Select(entry => entry.Model)], request, rules)
        {
            Stream = stream,
            Purpose = purpose,
        };
        return (await executor.ExecuteAsync(job, cancellation)).TryGet(out var result, out error)
            ? PlanSummary.Of(decision.Classification, plan.Entries, plan.Displaced).AnswerFrom(result, request, context.Attempts)
            : error;
    }
}
