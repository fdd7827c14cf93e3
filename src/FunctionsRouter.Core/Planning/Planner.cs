using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>Pure: constraints, then ranking, then the order of the contract. Explaining is this without executing.</summary>
internal static class Planner
{
    public static Result<Plan> Plan(PlanningInput input)
    {
        var (config, request) = (input.Config, input.Request);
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
        var strategy = input.Strategy;
        var relaxed = fitting.Count == 0 && input.Routing.WhenNothingFits != WhenNothingFits.Error;
        if (relaxed)
        {
            fitting.AddRange(
                excluded.Where(exclusion => exclusion.Kind == ExclusionKind.OverPreference).Select(exclusion => exclusion.Model)
            );
            excluded.RemoveAll(exclusion => exclusion.Kind == ExclusionKind.OverPreference);
            strategy = input.Routing.WhenNothingFits switch
            {
                WhenNothingFits.Cheapest => Strategy.Cheapest,
                WhenNothingFits.Fastest => Strategy.Fastest,
                _ => Strategy.LocalFirst,
            };
        }

        // A named model keeps the order of its chain.
        var ranked = named is null
            ? Ranking.Rank(fitting, input, strategy, bySpecialty: !relaxed)
            : fitting.ConvertAll(model => new PlanEntry(
                model,
                1,
                model == named ? "The request names it." : $"It is a fallback of {named.Id}."
            ));
        if (relaxed)
        {
            ranked = ranked.ConvertAll(entry =>
                entry with
                {
                    Reason = $"No model is within the cost and latency limits, so when_nothing_fits applies. {entry.Reason}",
                }
            );
        }

        return Arrange(ranked, excluded, input, named is null ? input.Options.TopK ?? input.Routing.TopK : int.MaxValue);
    }

    /// <summary>The models that fit and best match the query type: those among which `semantic` chooses.</summary>
    public static List<Model> Matches(PlanningInput input) =>
        Filter(input, null)
            .Fitting.GroupBy(model => Ranking.FitOf(model, input.Classification.QueryType))
            .MinBy(group => group.Key)
            ?.ToList()
        ?? [];

    private static (List<Model> Fitting, List<Exclusion> Excluded) Filter(PlanningInput input, Model? named)
    {
        var (config, kind) = (input.Config, input.Request.Kind);
        var considered = named is null ? config.Models.Where(model => model.Kind == kind) : Chain(named, config);

        // The vectors of different models do not mix, so one model is settled on whatever its health.
        var space =
            kind != ModelKind.Embedding
                ? null
                : (named ?? considered.Where(model => model.Config.Enabled).MaxBy(model => model.Config.Priority))?.CatalogName;
        considered = space is null ? considered : considered.Union(config.Models.Where(model => model.CatalogName == space));

        var simulates = named is not null
            ? named.Provider.Kind == ProviderKind.Simulated
            : !config.HasRealModel || input.Options.ForceProvider is not null;
        var (fitting, excluded, needs) = (new List<Model>(), new List<Exclusion>(), input.Request.Needs());
        foreach (var model in considered)
        {
            var exclusion =
                model.Provider.Kind == ProviderKind.Simulated && !simulates
                    ? new(model, ExclusionKind.Unsuitable, "It is simulated, and never stands in for a real model.")
                : space is not null && model.CatalogName != space
                    ? new(model, ExclusionKind.Unsuitable, $"Its vectors do not mix with those of {space}.")
                : Constraints.Check(model, input, needs);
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
        var (entries, best) = (new List<PlanEntry>(), ranked.FirstOrDefault()?.Model);
        void Take(Model? model, string? role)
        {
            if (ranked.FindIndex(entry => entry.Model == model) is var at and >= 0)
            {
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
