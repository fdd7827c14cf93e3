using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Routing;

/// <summary>Which models stand above an answer, and which beside it.</summary>
internal sealed class Escalation(RoutePlanner planner)
{
    /// <summary>Those to try after a failed check, in order.</summary>
    public List<Model> Above(RequestContext context, ChatRequest request, Model answered)
    {
        List<Model> Among(ChatRequest asked) =>
            planner.ByQuality(context, asked).FindAll(model => model.Quality > answered.Quality && !model.IsSameChoice(answered));
        var stronger = Among(request);

        // A named model is only the start. But whoever names a local one expects the prompt to stay local.
        if (stronger.Count == 0 && context.Config.ModelsCalled(request.Model) is { Count: > 0 } named)
        {
            stronger = Among(request with { Model = Model.Auto })
                .FindAll(model => model.Provider.IsLocal || !named.All(member => member.Provider.IsLocal));
        }

        // A judge would judge itself, and the second model would repeat the answer that is in dispute.
        var evaluator = request.Options.Evaluator!.Model ?? request.Options.Evaluator.AgreeWith;
        return [.. stronger.OrderBy(model => model.IsCalled(evaluator))];
    }

    /// <summary>Where the router has chosen the very model to compare with, a weaker one gives the second opinion, if there is one.</summary>
    public EvaluatorSpec EvaluatorFor(RequestContext context, ChatRequest request, Model answered)
    {
        var evaluator = request.Options.Evaluator!;
        return
            request.IsAuto
            && context.Config.ModelsCalled(evaluator.AgreeWith).Any(answered.IsSameChoice)
            && planner.ByQuality(context, request).FindLast(model => !model.IsSameChoice(answered) && model.Quality <= answered.Quality)
                is { } peer
            ? evaluator with
            {
                AgreeWith = peer.Pool ?? peer.Id,
            }
            : evaluator;
    }
}
