using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>The cheapest model that is good enough for one turn of a conversation.</summary>
internal sealed record BalancedChoice(Model Model, TurnDifficulty Turn, QualityLadder Ladder)
{
    /// <summary>A model that scores less than this below the best has its failures forgiven in part: paying more would not mend them.</summary>
    private const double ClearGap = 0.2;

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

    /// <summary>The turn's difficulty for one model: the trained estimate, moved by that model's scores on similar prompts.</summary>
    public static double DifficultyFor(Model model, TurnDifficulty turn, QualityLadder ladder, PlanningInput input)
    {
        var evidence = input.Evidence(model, turn.Features);
        if (evidence.Trust == 0)
        {
            return turn.Difficulty;
        }

        var best = input.Evidence(ladder.Best, turn.Features);
        var forgiven = best.Trust * (1 - Math.Clamp((best.Score - evidence.Score) / ClearGap, 0, 1));
        var failure = (1 - evidence.Score) * (1 - forgiven);
        return turn.Difficulty + evidence.Trust * (failure - turn.Difficulty);
    }

    private static BalancedChoice For(TurnDifficulty turn, QualityLadder ladder, PlanningInput input)
    {
        var rung = 0;
        while (!ladder.Suffices(rung, QualityLadder.Demand(DifficultyFor(ladder.Rungs[rung], turn, ladder, input), input.CostSensitivity)))
        {
            rung++;
        }

        return new(ladder.Rungs[rung], turn, ladder);
    }
}
