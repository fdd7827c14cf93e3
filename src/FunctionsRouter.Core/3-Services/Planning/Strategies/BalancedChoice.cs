using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>The cheapest model that is good enough for one turn of a conversation.</summary>
internal sealed record BalancedChoice(Model Model, TurnDifficulty Turn, QualityLadder Ladder)
{
    /// <summary>The strongest choice of any turn. So a conversation may step up and never steps down, without any state.</summary>
    public static BalancedChoice For(List<Model> models, PlanningInput input)
    {
        var ladders = new Dictionary<string, QualityLadder>();
        QualityLadder LadderFor(string type) => ladders.GetValueOrDefault(type) ?? (ladders[type] = new(models, type, input));

        // Among models of one quality, such as specialists, the latest turn that asks for something decides.
        var choices = input.Classification.Turns!.Select(turn => For(turn, LadderFor(turn.QueryType), input)).Reverse();
        return choices.MaxBy(choice =>
            (choice.Model.Quality, choice.Turn.QueryType == input.Classification.QueryType, choice.Turn.Difficulty)
        )!;
    }

    private static BalancedChoice For(TurnDifficulty turn, QualityLadder ladder, PlanningInput input)
    {
        var rung = 0;
        while (!ladder.Suffices(rung, QualityLadder.Demand(turn.Difficulty, input.CostSensitivity)))
        {
            rung++;
        }

        return new(ladder.Rungs[rung], turn, ladder);
    }
}
