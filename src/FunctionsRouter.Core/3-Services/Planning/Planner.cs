using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>Pure: constraints, then ranking, then the order of the contract. Explaining is this without executing.</summary>
internal static class Planner
{
    public static Result<Plan> Plan(PlanningInput input)
    {
        var request = input.Request;
        var named = request.IsAuto ? [] : input.Config.ModelsCalled(request.Model);
        if (!request.IsAuto && named is [])
        {
            return input.Config.UnknownModel(request.Model);
        }

        if (!request.IsAuto && !named.Any(input.Caller.MayUse))
        {
            return new Plan(
                [],
                [.. named.Select(model => new Exclusion(model, ExclusionKind.NotAllowed, "It is not among this key's models."))],
                null
            );
        }

        var (fitting, excluded) = Eligibility.Sort(input, named);
        var ranked =
            fitting.Count == 0 && input.Routing.WhenNothingFits != WhenNothingFits.Error
                ? Relax(fitting, excluded, input, named)
                : Rank(fitting, input, named, input.Strategy, bySpecialty: true);
        var builder = new PlanBuilder(ranked, fitting, excluded, input);
        if (request.IsAuto)
        {
            return Arrange(builder, ranked.FirstOrDefault()?.Model, input);
        }

        var plan = builder.FillUpTo(int.MaxValue);
        return plan with { Displaced = plan.Displaced is { } first && named.Contains(first.Model) ? first : Unserved(named, plan) };
    }

    /// <summary>The models that fit and best match the query type, with one member for each pool: those among which `semantic` chooses.</summary>
    public static List<Model> Matches(PlanningInput input)
    {
        var choices = Representatives(Eligibility.Sort(input, []).Fitting, input)
            .DistinctBy(model => model.Pool ?? model.Id, StringComparer.OrdinalIgnoreCase);
        var byFit = choices.GroupBy(model => Ranking.FitOf(model, input.Classification.QueryType));
        return byFit.MinBy(group => group.Key)?.ToList() ?? [];
    }

    // A named model keeps the order of its chain.
    private static List<PlanEntry> Rank(
        List<Model> models,
        PlanningInput input,
        IReadOnlyList<Model> named,
        Strategy strategy,
        bool bySpecialty
    )
    {
        if (named is [])
        {
            return Ranking.Rank(Representatives(models, input), input, strategy, bySpecialty);
        }

        var name = named[0].Id.Equals(input.Request.Model, StringComparison.OrdinalIgnoreCase) ? named[0].Id : named[0].Pool;
        return models.ConvertAll(model => new PlanEntry(
            model,
            1,
            named.Contains(model) ? "The request names it." : $"It is a fallback of {name}."
        ));
    }

    private static List<Model> Representatives(List<Model> models, PlanningInput input) =>
        input.Config.Pools.Count == 0 ? models : models.FindAll(model => PoolOrder.Represents(model, models));

    /// <summary>Moves the models that only cost or latency ruled out from <paramref name="excluded"/> to <paramref name="fitting"/>, and ranks them.</summary>
    private static List<PlanEntry> Relax(List<Model> fitting, List<Exclusion> excluded, PlanningInput input, IReadOnlyList<Model> named)
    {
        static bool IsRelaxed(Exclusion exclusion) => exclusion.Kind == ExclusionKind.OverPreference;
        fitting.AddRange(excluded.Where(IsRelaxed).Select(exclusion => exclusion.Model));
        excluded.RemoveAll(IsRelaxed);
        var strategy = input.Routing.WhenNothingFits switch
        {
            WhenNothingFits.Cheapest => Strategy.Cheapest,
            WhenNothingFits.Fastest => Strategy.Fastest,
            _ => Strategy.LocalFirst,
        };
        const string why = "No model is within the cost and latency limits, so when_nothing_fits applies.";
        var ranked = Rank(fitting, input, named, strategy, bySpecialty: false);
        return ranked.ConvertAll(entry => entry with { Reason = $"{why} {entry.Reason}" });
    }

    /// <summary>The best match, its fallback chain, the default model, then the next best up to `top_k`.</summary>
    private static Plan Arrange(PlanBuilder builder, Model? best, PlanningInput input)
    {
        if (best is not null)
        {
            var config = input.Config;
            foreach (var model in Eligibility.Chain(config.ModelsCalled(best.Pool ?? best.Id), config))
            {
                builder.Take(model, model.IsSameChoice(best) ? null : $"It is a fallback of {best.Pool ?? best.Id}.");
            }

            if (config.ModelsCalled(input.Routing.DefaultModel) is [var usual, ..])
            {
                builder.Take(usual, "It is the default model.");
            }
        }

        return builder.FillUpTo(input.Options.TopK ?? input.Routing.TopK);
    }

    /// <summary>Why the plan has none of the named models, if it has none.</summary>
    private static Exclusion? Unserved(IReadOnlyList<Model> named, Plan plan) =>
        plan.Entries is [var first, ..] && named.Contains(first.Model)
            ? null
            : plan.Excluded.FirstOrDefault(exclusion => named.Contains(exclusion.Model));
}
