using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>One way of ordering the models that fit a request. It is pure, and holds no state.</summary>
internal interface IRankingStrategy
{
    Strategy Name { get; }

    /// <summary>Whether specialists in the query type come first, whatever their score.</summary>
    bool GroupsBySpecialty => true;

    /// <summary>A score from about 0 to 1, where higher is better, and the sentence that explains it to the caller.</summary>
    (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input);
}
