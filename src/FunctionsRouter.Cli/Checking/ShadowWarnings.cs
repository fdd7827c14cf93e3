using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Cli.Checking;

internal static class ShadowWarnings
{
    public static IEnumerable<string> For(ActiveConfig config)
    {
        if (config.ModelsCalled(config.Settings.Routing.Shadow?.Evaluator.Model) is not [var judge, ..])
        {
            yield break;
        }

        if (IsJudged(judge, config))
        {
            yield return $"The shadow's judge {judge.Id} is also one of the models judged, and a judge favours its own answers. Use a model that answers no requests.";
        }

        if (judge.Pricing is null || !judge.Config.Enabled)
        {
            yield return $"The shadow's judge {judge.Id} is disabled or has no price, so nothing will be judged.";
        }
    }

    // Every chat model may end up in a plan. This asks whether the judge would be chosen first, or is the same model as one that would.
    private static bool IsJudged(Model judge, ActiveConfig config)
    {
        var others = config
            .Models.Where(model => !model.IsSameChoice(judge) && model is { Kind: ModelKind.Chat, Config.Enabled: true })
            .ToList();
        decimal? Price(Model model) => model.Pricing?.Cost(new(Input: 1000, Output: 500));
        var isOutdone = others.Exists(model => model.Quality >= judge.Quality && !(Price(model) > Price(judge)));
        var isNamed = config
            .Settings.Routes.Values.SelectMany(route => route.Models ?? [])
            .Append(config.Settings.Routing.DefaultModel)
            .Any(judge.IsCalled);
        var comesFirst =
            config.Settings.Routing.Strategy == Strategy.Priority
                ? others.TrueForAll(model => model.Config.Priority < judge.Config.Priority)
                : !isOutdone;
        return others.Count < 2 || isNamed || comesFirst || others.Exists(model => model.CatalogName == judge.CatalogName);
    }
}
