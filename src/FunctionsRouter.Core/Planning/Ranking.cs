using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>How well a model's specialties match a query type, best first.</summary>
internal enum Fit
{
    Specialist,
    General,
    Other,
}

/// <summary>Orders the models that fit. Ties go to the higher priority, then to the order of the configuration.</summary>
internal static class Ranking
{
    public static Fit FitOf(Model model, string type) =>
        type != QueryTypes.General && model.Specialties.Contains(type) ? Fit.Specialist
        : model.Specialties.Count == 0 || model.Specialties.Contains(QueryTypes.General) ? Fit.General
        : Fit.Other;

    public static List<PlanEntry> Rank(List<Model> models, PlanningInput input, Strategy strategy, bool bySpecialty)
    {
        if (models.Count == 0)
        {
            return [];
        }

        var scale = new Scale(models, input);
        var type = input.Classification.QueryType;
        var grouped = bySpecialty && input.Options.ForceProvider is null && strategy is not (Strategy.Weighted or Strategy.Learned);
        var scored = models.ConvertAll(model =>
        {
            var (score, why) = Score(model, strategy, scale, input);
            var fit = grouped ? FitOf(model, type) : Fit.General;
            var lead = grouped ? Describe(fit, type) : "";
            return (Fit: fit, Entry: new PlanEntry(model, score, lead + why));
        });

        // Each group gets its own stretch of the scale, so that scores fall in the order of the ranking.
        var groups = scored.Select(item => item.Fit).Distinct().OrderDescending().ToList();
        PlanEntry Stretch(Fit fit, PlanEntry entry) =>
            groups.Count == 1 ? entry : entry with { Score = (groups.IndexOf(fit) + entry.Score) / groups.Count };

        var ordered = scored.OrderBy(item => (item.Fit, -item.Entry.Score, -item.Entry.Model.Config.Priority));
        return [.. ordered.Select(item => Stretch(item.Fit, item.Entry))];
    }

    private static string Describe(Fit fit, string type) =>
        fit switch
        {
            Fit.Specialist => $"It is a specialist in {type}. ",
            Fit.General => "It is a general model. ",
            _ => "Its specialties lie elsewhere. ",
        };

    private static (double Score, string Why) Score(Model model, Strategy strategy, Scale scale, PlanningInput input) =>
        strategy switch
        {
            Strategy.Weighted => WeightedScore.Of(model, scale, input),
            Strategy.Learned when input.Predict is not null => LearnedScore.Of(model, scale, input),
            Strategy.Cheapest => input.EstimatedCost(model) is { } cost
                ? (scale.Cheapness(model)!.Value, $"Ranked by cost: about ${cost:0.######} for this request.")
                : (0, "Ranked by cost: its price is unknown."),
            Strategy.Fastest => input.Latency(model) is { } latency
                ? (scale.Speed(model)!.Value, $"Ranked by latency: about {latency:0} ms.")
                : (0, "Ranked by latency: its own is unknown."),
            Strategy.LocalFirst => model.Provider.IsLocal
                ? (0.6 + 0.4 * scale.Standing(model), "It is local, and local models come first.")
                : (0.4 * scale.Standing(model), "It is remote, and local models come first."),
            Strategy.Semantic => BySemanticChoice(model, scale, input),
            _ => (scale.Standing(model), ByPriority(model)),
        };

    private static (double Score, string Why) BySemanticChoice(Model model, Scale scale, PlanningInput input)
    {
        if (input.SemanticChoice is not { } choice)
        {
            return (scale.Standing(model), $"The classifier model made no choice. {ByPriority(model)}");
        }

        return choice.Model == model.Id
            ? (1, $"The classifier model chose it by its description. {choice.Reason}".TrimEnd())
            : (0.9 * scale.Standing(model), $"The classifier model preferred {choice.Model}. {ByPriority(model)}");
    }

    private static string ByPriority(Model model) => $"Ranked by priority: {model.Config.Priority}.";
}
