using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Routing;

internal sealed record Decision(QueryClassification Classification, Plan Plan);

/// <summary>Gathers what planning depends on, so that planning itself stays pure.</summary>
internal sealed class RoutePlanner(
    Classifier classifier,
    LlmClassifier chooser,
    CircuitBreakers circuits,
    LatencyTracker latencies,
    Budgets budgets,
    Learner learner,
    TimeProvider time
)
{
    /// <param name="explores">Live traffic may try a model that `learned` knows little of. Explaining never does.</param>
    public async ValueTask<Result<Decision>> DecideAsync(
        RequestContext context,
        ModelRequest request,
        bool explores,
        CancellationToken cancellation
    )
    {
        if ((Check(context.Config, request) ?? context.Screen(request)) is { } error)
        {
            return error;
        }

        var classification = request is ChatRequest chat
            ? await classifier.ClassifyAsync(context, chat, cancellation)
            : QueryClassification.None;
        context.Classification ??= classification;
        var input = InputFor(context, request, classification);
        if (input.Strategy == Strategy.Learned && classification.Features is not null)
        {
            await learner.PrepareAsync(context.Caller);
            input = input with { Predict = learner.PredictorFor(input, explores) };
        }
        else if (classification.Turns is not null)
        {
            await learner.PrepareAsync(context.Caller);
            input = input with { Evidence = (model, features) => learner.EvidenceFor(model, context.Caller, features) };
        }
        else if (input.Strategy == Strategy.Semantic && request is ChatRequest { IsAuto: true } asked)
        {
            if (Planner.Matches(input) is { Count: > 1 } matches)
            {
                input = input with { SemanticChoice = await chooser.ChooseAsync(context, asked, matches, cancellation) };
            }
        }

        if (!Planner.Plan(input).TryGet(out var plan, out var fault))
        {
            return fault;
        }

        if (explores && plan.Entries.Count == 0)
        {
            budgets.NoteLeftOut(context.Caller, plan.Unavailable.Select(left => left.Model), request);
        }

        if (plan.Entries.Count > 0 && Outlines.IsSensitive(input))
        {
            context.Outline = Outlines.Of(input, plan);
        }

        return new Decision(classification, plan);
    }

    /// <summary>The most prompt tokens that any model would take, among those that only the prompt's length rules out.</summary>
    public int? LargestRoom(RequestContext context, ModelRequest request) =>
        TooSmall(context, request).Max(model => Constraints.Room(model, request));

    /// <summary>What it costs at least to have any of those models read the whole prompt, piece by piece.</summary>
    public decimal? LeastCostOfPieces(RequestContext context, ModelRequest request) =>
        TooSmall(context, request).Min(model => (decimal?)(request.Size.Estimate * (model.Pricing?.Cost(new(Input: 1, Output: 0)) ?? 0)));

    /// <summary>Every model that could take the request now, weakest first. A pool's members stay together, in their order.</summary>
    public List<Model> ByQuality(RequestContext context, ModelRequest request)
    {
        var input = InputFor(context, request, QueryClassification.None);
        input = input with { Options = input.Options with { TopK = int.MaxValue, Strategy = Strategy.Cheapest } };
        return Planner.Plan(input).TryGet(out var plan, out _)
            ?
            [
                .. plan
                    .Entries.GroupBy(entry => entry.Model.Pool ?? entry.Model.Id, entry => entry.Model, StringComparer.OrdinalIgnoreCase)
                    .OrderBy(choice => choice.First().Quality)
                    .SelectMany(choice => choice),
            ]
            : [];
    }

    /// <summary>Refuses names that the configuration does not know, before anything is spent.</summary>
    public static RouterError? Check(ActiveConfig config, ModelRequest request) =>
        request.Options switch
        {
            _ when config.Models.Count == 0 => new(
                ErrorCode.NotConfigured,
                $"The router has no models. Set {SettingNames.ConfigFile} or a provider's key, such as OPENAI_API_KEY, or import a configuration."
            ),
            _ when !request.IsAuto && config.ModelsCalled(request.Model) is [] => config.UnknownModel(request.Model),
            { OnlyModels: { } ids } when ids.All(id => config.ModelsCalled(id) is []) => RouterError.Invalid(
                "'only_models' leaves no model. It must hold ids from /v1/models, and within a route or a batch some of theirs.",
                "only_models"
            ),
            { QueryType: { } type } when config.FindType(type) is null => RouterError.Invalid(
                $"'{Spelling.Shorten(type)}' is not a query type. {Spelling.Suggest(type, config.Types)}",
                "query_type"
            ),
            { ForceProvider: { } provider } when !config.Providers.ContainsKey(provider) => RouterError.Invalid(
                $"'{Spelling.Shorten(provider)}' is not a provider. {Spelling.Suggest(provider, config.Providers.Keys)}",
                "force_provider"
            ),
            var options => CheckSideModel(config, options.RewriteQuery?.Model, "rewrite_query.model")
                ?? CheckSideModel(config, options.Recursion?.Model, "recursion.model"),
        };

    private static RouterError? CheckSideModel(ActiveConfig config, string? id, string param) =>
        id is null || Spelling.Same(Model.Auto, id) ? null
        : config.ModelsCalled(id) is not [var model, ..]
            ? RouterError.Invalid($"'{param}' names no model. {config.UnknownModel(id).Message}", param)
        : model.Kind != ModelKind.Chat ? RouterError.Invalid($"'{param}' must name a chat model, and {model.Id} is not one.", param)
        : null;

    private IEnumerable<Model> TooSmall(RequestContext context, ModelRequest request) =>
        Planner.Plan(InputFor(context, request, QueryClassification.None)).TryGet(out var plan, out _) && plan.Entries.Count == 0
            ? plan.Excluded.Where(exclusion => exclusion.Kind == ExclusionKind.TooLong).Select(exclusion => exclusion.Model)
            : [];

    private PlanningInput InputFor(RequestContext context, ModelRequest request, QueryClassification classification)
    {
        var now = time.GetUtcNow();
        return new(context.Config, request, classification, context.Caller, HealthOf)
        {
            Options = context.Scope.Applied(request.Options),
            PrivateValues = context.Scope.PrivateValues,
            Affinity = context.Config.Pools.Count == 0 ? null : Affinity.Of(context, request),
        };

        ModelHealth HealthOf(Model model)
        {
            var open = context.KeyFor(model.Provider) is null ? circuits.Of(model).RefusalAt(now) : null;
            return new(open ?? budgets.KnownRefusal(context.Caller, model, request), latencies.SeenBy(context.Caller, model));
        }
    }
}
