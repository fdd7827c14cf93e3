using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Planning.Strategies;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Planning;

/// <summary>Orders the models that fit. Ties go to the higher priority, then to the order of the configuration.</summary>
internal static class Ranking
{
    public static Fit FitOf(Model model, string type) =>
        type != QueryTypes.General && model.Specialties.Contains(type) ? Fit.Specialist
        : model.Specialties.Count == 0 || model.Specialties.Contains(QueryTypes.General) ? Fit.General
        : Fit.Other;

    public static List<PlanEntry> Rank(List<Model> models, PlanningInput input, Strategy name, bool bySpecialty)
    {
        if (models.Count == 0)
        {
            return [];
        }

        var strategy = RankingStrategies.Named(name);
        var scale = new ScoreScale(models, input);
        var type = input.Classification.QueryType;
        var grouped = bySpecialty && input.Options.ForceProvider is null && strategy.GroupsBySpecialty;
        var scored = models.ConvertAll(model =>
        {
            var (score, why) = strategy.Score(model, scale, input);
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
}
