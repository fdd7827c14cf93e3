using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

/// <summary>Ranks the cheapest model that is good enough first. Those at least as good follow by cost, and then the weaker, best first.</summary>
internal sealed class BalancedStrategy : IRankingStrategy
{
    public Strategy Name => Strategy.Balanced;

    public bool GroupsBySpecialty => false;

    public (double Score, string Why) Score(Model model, ScoreScale scale, PlanningInput input)
    {
        // Embeddings and images have no prompt to estimate.
        if (input.Classification.Turns is null)
        {
            return (scale.RelativePriority(model), PriorityStrategy.Reason(model));
        }

        var choice = scale.Balanced;
        var (quality, chosen) = (choice.Ladder.QualityOf(model), choice.Ladder.QualityOf(choice.Model));
        var about = $"Its quality is {model.Quality:0.00}{Specialty(model, choice.Turn.QueryType)}.";
        if (model == choice.Model)
        {
            return (1, $"{Estimate(choice, input)} {Verdict(choice, input)} {about}");
        }

        return quality >= chosen
            ? (0.6 + 0.3 * (scale.Cheapness(model) ?? 0), $"It is good enough too, but no cheaper than {choice.Model.Id}. {about}")
            : (0.5 * Math.Clamp(quality, 0, 1), $"It is weaker than {choice.Model.Id} for this prompt. {about}");
    }

    private static string Estimate(BalancedChoice choice, PlanningInput input)
    {
        var subject = ReferenceEquals(choice.Turn, input.Classification.Turns![^1])
            ? "this prompt"
            : "an earlier turn of this conversation";
        var (turn, ladder) = (choice.Turn, choice.Ladder);
        var moved = ladder
            .Rungs.SkipLast(1)
            .Select(model => (model.Id, Difficulty: BalancedChoice.DifficultyFor(model, turn, ladder, input)))
            .Where(rung => Math.Abs(rung.Difficulty - turn.Difficulty) >= 0.01)
            .Select(rung => $"{rung.Difficulty:0.00} for {rung.Id}")
            .ToList();
        var learned = moved.Count == 0 ? "" : $" Scores on similar prompts move it to {string.Join(" and ", moved)}.";
        return $"The difficulty of {subject} is {turn.Difficulty:0.00}: the estimated chance that a weaker model fails it.{learned}";
    }

    private static string Verdict(BalancedChoice choice, PlanningInput input) =>
        choice.Ladder.Rungs.Count == 1
            ? "No model is cheaper, and none is better."
            : $"At a cost sensitivity of {input.CostSensitivity:0.##}, this is the cheapest model that is good enough.";

    private static string Specialty(Model model, string type) =>
        Ranking.FitOf(model, type) switch
        {
            Fit.Specialist => $", and it is a specialist in {type}",
            Fit.Other => ", and its specialties lie elsewhere",
            _ => "",
        };
}
