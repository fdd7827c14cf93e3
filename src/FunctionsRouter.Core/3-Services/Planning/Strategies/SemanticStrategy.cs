using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Puts the classifier model's choice first, and ranks the rest by priority.</summary>
internal sealed class SemanticStrategy : IRankingStrategy
{
    public Strategy Name => Strategy.Semantic;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input)
    {
        if (input.SemanticChoice is not { } choice)
        {
            return (scale.RelativePriority(model), $"The classifier model made no choice. {PriorityStrategy.Reason(model)}");
        }

        return choice.Model == model.Id
            ? (1, $"The classifier model chose it by its description. {choice.Reason}".TrimEnd())
            : (0.9 * scale.RelativePriority(model), $"The classifier model preferred {choice.Model}. {PriorityStrategy.Reason(model)}");
    }
}
