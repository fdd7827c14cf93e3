using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Learning;

namespace FunctionsRouter.Core.Routing;

/// <summary>Has a second model answer one request, and a judge score both answers.</summary>
internal sealed class ShadowTrial(RoutePlanner planner, PlanRunner runner, AnswerChecker checker, ShadowScores scores, Random random)
{
    // These would have the provider keep the prompt, tie it to a person, or charge for haste.
    private static readonly string[] NotRepeated =
    [
        "store",
        "metadata",
        "user",
        "safety_identifier",
        "prompt_cache_key",
        "prompt_cache_retention",
        "service_tier",
    ];

    /// <param name="context">With the shadow's scope.</param>
    public async Task RunAsync(RequestContext context, ChatRequest asked, Answer given)
    {
        var evaluator = context.Config.Settings.Routing.Shadow!.Evaluator;
        var served = context.Config.FindModel(given.Routed.Model)!;
        var request = asked with
        {
            Stream = false,
            Options = new() { OnlyModels = asked.Options.OnlyModels },
            Parameters = asked.Parameters.Where(entry => !NotRepeated.Contains(entry.Key)).ToDictionary(),
        };

        // A second answer that nobody can judge is money wasted.
        var judge = planner
            .ByQuality(context, AnswerChecks.JudgeRequest(evaluator, "", ""))
            .Find(model => model.IsCalled(evaluator.Model) && model.Pricing is not null);
        if (judge is null || Rival(context, request, served, judge) is not { } rival)
        {
            return;
        }

        var plan = PlanSummary.Of(given.Routed.Classification, [new(rival, 1, "It is the shadow.")], null);
        var second = await runner.ExecuteAsync(context, request, plan, null, "shadow", CancellationToken.None);
        var passed = new Dictionary<Model, bool>();

        // An answer that the shadow's own budget has cut short says nothing about its model.
        var isLimitedByCaller = request.MaxOutputTokens(rival) is not null;
        if (second.TryGet(out var other, out _) && (isLimitedByCaller || other.Reply.First.FinishReason != FinishReasons.Length))
        {
            // Each is judged alone and in random order, so that neither its place nor its maker can sway the judge.
            (Model Model, Answer Answer)[] answers = [(served, given), (rival, other)];
            random.Shuffle(answers);
            foreach (var (model, answer) in answers)
            {
                var text = WithoutNames(answer.Reply.First.Text ?? "", served, rival);
                if (
                    (await checker.CheckAsync(context, evaluator, request, text, CancellationToken.None)).TryGet(out var verdict, out _)
                    && verdict.Passed is { } passes
                )
                {
                    passed[model] = passes;
                }
            }
        }

        JudgedAnswer Judged(Model model, Answer answer) =>
            new(model, passed[model], answer.Reply.Usage is { } used ? model.CostOf(used) : null);
        await scores.AddAsync(
            context,
            given.Routed.Classification,
            passed.Count == 2 ? (Judged(served, given), Judged(rival, other!)) : null
        );
    }

    /// <summary>The strongest model, or if that one has answered, one of the weaker. The judge only where there is no other.</summary>
    private Model? Rival(RequestContext context, ChatRequest request, Model served, Model judge)
    {
        var others = planner.ByQuality(context, request).FindAll(model => !model.IsSameChoice(served));
        others = others.TrueForAll(judge.IsSameChoice) ? others : others.FindAll(model => !model.IsSameChoice(judge));

        // Of a pool, the member that the request itself would have gone to.
        others = [.. others.DistinctBy(model => model.Pool ?? model.Id, StringComparer.OrdinalIgnoreCase)];
        return others.Count == 0 ? null
            : others[^1].Quality > served.Quality ? others[^1]
            : others[random.Next(others.Count)];
    }

    // An id such as "small" is also a plain word, and stays.
    private static string WithoutNames(string answer, params Model[] models) =>
        models
            .SelectMany(model => new[] { model.Config.Model, model.CatalogName, model.Id })
            .Where(name => name.Length > 3 && !name.All(char.IsLetter))
            .OrderByDescending(name => name.Length)
            .Aggregate(answer, (text, name) => text.Replace(name, "[model]", StringComparison.OrdinalIgnoreCase));
}
