using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>Pure: constraints, then ranking, then the order of the contract. Explaining is this without executing.</summary>
internal static class Planner
{
    public static Result<Plan> Plan(PlanningInput input)
    {
        var config = input.Config;
        var request = input.Request;
        var named = request.IsAuto ? null : config.FindModel(request.Model);
        if (!request.IsAuto && named is null)
        {
            return config.UnknownModel(request.Model);
        }

        if (named is not null && !input.Caller.MayUse(named))
        {
            return new Plan([], [new(named, ExclusionKind.NotAllowed, "It is not among this key's models.")], null);
        }

        var (fitting, excluded) = Filter(input, named);
        var ranked =
            fitting.Count == 0 && input.Routing.WhenNothingFits != WhenNothingFits.Error
                ? Relax(excluded, input, named)
                : Rank(fitting, input, named, input.Strategy, bySpecialty: true);
        var topK = named is null ? input.Options.TopK ?? input.Routing.TopK : int.MaxValue;
        var plan = Arrange(ranked, excluded, input, topK);
        return named is null ? plan : plan with { Displaced = excluded.Find(exclusion => exclusion.Model == named) };
    }

    /// <summary>The models that fit and best match the query type: those among which `semantic` chooses.</summary>
    public static List<Model> Matches(PlanningInput input)
    {
        var byFit = Filter(input, null).Fitting.GroupBy(model => Ranking.FitOf(model, input.Classification.QueryType));
        return byFit.MinBy(group => group.Key)?.ToList() ?? [];
    }

    // A named model keeps the order of its chain.
    private static List<PlanEntry> Rank(List<Model> models, PlanningInput input, Model? named, Strategy strategy, bool bySpecialty) =>
        named is null
            ? Ranking.Rank(models, input, strategy, bySpecialty)
            : models.ConvertAll(model => new PlanEntry(
                model,
                1,
                model == named ? "The request names it." : $"It is a fallback of {named.Id}."
            ));

    /// <summary>Takes the models that only cost or latency ruled out back from <paramref name="excluded"/>, and ranks them.</summary>
    private static List<PlanEntry> Relax(List<Exclusion> excluded, PlanningInput input, Model? named)
    {
        static bool IsRelaxed(Exclusion exclusion) => exclusion.Kind == ExclusionKind.OverPreference;
        var models = excluded.Where(IsRelaxed).Select(exclusion => exclusion.Model).ToList();
        excluded.RemoveAll(IsRelaxed);

        var strategy = input.Routing.WhenNothingFits switch
        {
            WhenNothingFits.Cheapest => Strategy.Cheapest,
            WhenNothingFits.Fastest => Strategy.Fastest,
            _ => Strategy.LocalFirst,
        };
        const string why = "No model is within the cost and latency limits, so when_nothing_fits applies.";
        var ranked = Rank(models, input, named, strategy, bySpecialty: false);
        return ranked.ConvertAll(entry => entry with { Reason = $"{why} {entry.Reason}" });
    }

    private static (List<Model> Fitting, List<Exclusion> Excluded) Filter(PlanningInput input, Model? named)
    {
        var config = input.Config;
        var kind = input.Request.Kind;
        var among = input.Options.OnlyModels?.Select(config.FindModel).OfType<Model>().Distinct().ToList() ?? config.Models;
        var considered = named is null ? among.Where(model => model.Kind == kind) : Chain(named, config).Where(among.Contains);

        // The vectors of different models do not mix, so one model is settled on whatever its health.
        var settled = kind == ModelKind.Embedding ? named ?? Foremost(considered) : null;
        var space = settled?.CatalogName;
        if (space is not null)
        {
            considered = considered.Union(among.Where(model => model.CatalogName == space));
        }

        var simulates = named is not null
            ? named.Provider.Kind == ProviderKind.Simulated
            : !config.HasRealModel
                || input.Options.ForceProvider is not null
                || among.All(model => model.Provider.Kind == ProviderKind.Simulated);
        var fitting = new List<Model>();
        var excluded = new List<Exclusion>();
        var needs = input.Request.Needs();
        foreach (var model in considered)
        {
            var unsuitable =
                model.Provider.Kind == ProviderKind.Simulated && !simulates ? "It is simulated, and never stands in for a real model."
                : space is not null && model.CatalogName != space ? $"Its vectors do not mix with those of {space}."
                : null;
            var exclusion = unsuitable is null ? Constraints.Check(model, input, needs) : new(model, ExclusionKind.Unsuitable, unsuitable);
            if (exclusion is null)
            {
                fitting.Add(model);
            }
            else
            {
                excluded.Add(exclusion);
            }
        }

        return (fitting, excluded);
    }

    /// <summary>The best match, its fallback chain, the default model, then the next best up to <paramref name="topK"/>.</summary>
    private static Plan Arrange(List<PlanEntry> ranked, List<Exclusion> excluded, PlanningInput input, int topK)
    {
        var entries = new List<PlanEntry>();
        var best = ranked.FirstOrDefault()?.Model;
        void Take(Model? model, string? role)
        {
            var at = ranked.FindIndex(entry => entry.Model == model);
            if (at < 0)
            {
                return;
            }

            var entry = ranked[at];
            ranked.RemoveAt(at);
            if (input.Health(entry.Model).Refusal is { } refusal)
            {
                excluded.Add(new(entry.Model, ExclusionKind.Unavailable, refusal.Reason, refusal));
            }
            else
            {
                entries.Add(role is null ? entry : entry with { Reason = $"{role} {entry.Reason}" });
            }
        }

        if (best is not null && input.Request.IsAuto)
        {
            foreach (var model in Chain(best, input.Config))
            {
                Take(model, model == best ? null : $"It is a fallback of {best.Id}.");
            }

            Take(input.Config.FindModel(input.Routing.DefaultModel), "It is the default model.");
        }

        while (entries.Count < topK && ranked.Count > 0)
        {
            Take(ranked[0].Model, null);
        }

        return new(entries, excluded, excluded.Find(exclusion => exclusion.Model == best));
    }

    private static Model? Foremost(IEnumerable<Model> models) =>
        models.Where(model => model.Config.Enabled).MaxBy(model => model.Config.Priority);

    private static List<Model> Chain(Model first, ActiveConfig config)
    {
        var chain = new List<Model>();
        for (var model = first; model is not null && !chain.Contains(model); model = config.FindModel(model.Config.Fallback))
        {
            chain.Add(model);
        }

        return chain;
    }
}
