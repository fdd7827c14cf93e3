using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning;

/// <summary>Which models a request could go to, and why the others are left out.</summary>
internal static class Eligibility
{
    /// <param name="named">The model or the pool's members that the request names. Empty for `auto`.</param>
    public static (List<Model> Fitting, List<Exclusion> Excluded) Sort(PlanningInput input, IReadOnlyList<Model> named)
    {
        var config = input.Config;
        var kind = input.Request.Kind;
        var among = input.Options.OnlyModels?.SelectMany(config.ModelsCalled).Distinct().ToList() ?? config.Models;
        var considered = named is [] ? among.Where(model => model.Kind == kind) : Chain(named, config).Where(among.Contains);

        // The vectors of different models do not mix, so one model is settled on whatever its health.
        var settled =
            kind != ModelKind.Embedding ? null
            : named is [var first, ..] ? first
            : Foremost(considered);
        var space = settled is null ? null : SpaceOf(settled, config);
        if (space is not null)
        {
            considered = considered.Union(among.Where(space.Contains));
        }

        var simulates = named is []
            ? !config.HasRealModel || input.Options.ForceProvider is not null || among.All(IsSimulated)
            : named.All(IsSimulated);
        var fitting = new List<Model>();
        var excluded = new List<Exclusion>();
        var needs = input.Request.Needs();
        foreach (var model in considered)
        {
            var unsuitable =
                IsSimulated(model) && !simulates ? "It is simulated, and never stands in for a real model."
                : space?.Contains(model) == false ? $"Its vectors do not mix with those of {settled!.CatalogName}."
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

    /// <summary>These models, then their fallbacks, and theirs.</summary>
    public static List<Model> Chain(IEnumerable<Model> first, ActiveConfig config)
    {
        List<Model> chain = [.. first];
        for (var at = 0; at < chain.Count; at++)
        {
            if (chain[at].Config.Fallback is { } fallback)
            {
                chain.AddRange([.. config.ModelsCalled(fallback).Except(chain)]);
            }
        }

        return chain;
    }

    private static bool IsSimulated(Model model) => model.Provider.Kind == ProviderKind.Simulated;

    private static Model? Foremost(IEnumerable<Model> models) =>
        models.Where(model => model.Config.Enabled).MaxBy(model => model.Config.Priority);

    // A pool vouches that its members are one model, whatever their deployments are called.
    private static List<Model> SpaceOf(Model settled, ActiveConfig config)
    {
        var names = config.Models.Where(settled.IsSameChoice).Select(model => model.CatalogName).ToList();
        return [.. config.Models.Where(model => names.Contains(model.CatalogName))];
    }
}
