using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Planning;

namespace FunctionsRouter.Core.Learning;

/// <summary>Plans recent requests again, with today's models, keys and scores, as if every model were up. It calls none.</summary>
internal sealed class OutlineReplay(RecentOutlines outlines, KeyStore keys, Learner learner, LatencyTracker latencies)
{
    public async Task<CostPreview> PreviewAsync(ActiveConfig config, double proposed, CancellationToken cancellation)
    {
        var current = config.Settings.Routing.CostSensitivity;
        var recent = await outlines.ReadAsync();
        var replayed = new List<(AnsweredOutline Of, Model Current, Model Proposed)>();
        foreach (var answered in recent)
        {
            cancellation.ThrowIfCancellationRequested();
            if (
                await InputForAsync(answered.Request, config, $"{replayed.Count}") is { } input
                && FirstChoice(input, current) is { } before
                && FirstChoice(input, proposed) is { } after
            )
            {
                replayed.Add((answered, before, after));
            }
        }

        return new(
            replayed.Count,
            recent.Count - replayed.Count,
            replayed.Min(one => (DateTimeOffset?)one.Of.At),
            Split(current, replayed.Select(one => (one.Of, one.Current))),
            Split(proposed, replayed.Select(one => (one.Of, one.Proposed)))
        );
    }

    private static Model? FirstChoice(PlanningInput input, double sensitivity) =>
        Planner.Plan(input with { Options = input.Options with { CostSensitivity = sensitivity } }).TryGet(out var plan, out _)
        && plan.Entries is [var first, ..]
            ? first.Model
            : null;

    private static CostSplit Split(double sensitivity, IEnumerable<(AnsweredOutline Of, Model Model)> choices)
    {
        var shares = (
            from choice in choices
            let used = choice.Of
            group choice.Model.Pricing?.Cost(new(used.InputTokens, used.OutputTokens) { CacheRead = used.CachedTokens }) by choice
                .Model
                .Pool
                ?? choice.Model.Id into costs
            orderby costs.Count() descending, costs.Key
            select new ModelShare(costs.Key, costs.Count(), costs.All(cost => cost is null) ? null : costs.Sum())
        ).ToList();
        return new(sensitivity, shares.Sum(share => share.CostUsd ?? 0), shares);
    }

    /// <param name="lot">Stands in for the conversation, by which a pool's member is drawn.</param>
    private async ValueTask<PlanningInput?> InputForAsync(RequestOutline outline, ActiveConfig config, string lot)
    {
        if ((outline.Key == Caller.Admin.KeyId ? Caller.Admin : keys.Known(outline.Key)?.ToCaller()) is not { } caller)
        {
            return null;
        }

        await learner.PrepareAsync(caller);
        var among = outline.Options.OnlyModels?.SelectMany(config.ModelsCalled) ?? config.Models;
        var input = new PlanningInput(
            config,
            outline.ToRequest(),
            outline.ToClassification(),
            caller,
            model => new(null, latencies.SeenBy(caller, model))
        )
        {
            Options = outline.Options with { OnlyModels = [.. among.Select(model => model.Id).Except(outline.RuledOut)], TopK = 1 },
            Affinity = new(lot, "chance"),
            Evidence = (model, features) => learner.EvidenceFor(model, caller, features),
        };
        return input.Strategy switch
        {
            Strategy.Balanced when outline.Turns is not null => input,
            Strategy.Learned when outline.Features is not null => input with { Predict = learner.PredictorFor(input, explores: false) },
            Strategy.Balanced or Strategy.Learned or Strategy.Semantic => null,
            _ => input,
        };
    }
}
