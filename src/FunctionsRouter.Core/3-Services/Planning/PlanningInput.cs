using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Queries;

namespace FunctionsRouter.Core.Planning;

/// <summary>A model's condition at the moment of planning.</summary>
internal readonly record struct ModelHealth(Refusal? Refusal, double? ObservedLatencyMs);

/// <summary>What `learned` expects of one model for this prompt.</summary>
internal readonly record struct Prediction(double Score, double? CostUsd, int Outcomes, bool IsExplored = false);

/// <summary>Everything that a plan depends on.</summary>
internal sealed record PlanningInput(
    ActiveConfig Config,
    ModelRequest Request,
    QueryClassification Classification,
    Caller Caller,
    Func<Model, ModelHealth> Health
)
{
    /// <summary>The classifier model's choice, under `semantic`.</summary>
    public (string Model, string Reason)? SemanticChoice { get; init; }

    /// <summary>Set where there are pools.</summary>
    public Affinity? Affinity { get; init; }

    public Func<Model, Prediction>? Predict { get; init; }

    /// <summary>Under `balanced`: how a model has scored on prompts with features like these.</summary>
    public Func<Model, byte[], ScoreEvidence> Evidence { get; init; } = (_, _) => default;

    /// <summary>As in <see cref="CallScope"/>.</summary>
    public string? PrivateValues { get; init; }

    public RouteOptions Options { get; init; } = Request.Options;

    public RoutingSettings Routing => Config.Settings.Routing;

    public Strategy Strategy => Options.Strategy ?? Routing.Strategy;

    public double CostSensitivity => Options.CostSensitivity ?? Routing.CostSensitivity;

    public decimal? EstimatedCost(Model model) => model.Pricing?.Cost(Request.ExpectedUsage(model, Request.Size.Estimate));

    public double? Latency(Model model) => Health(model).ObservedLatencyMs ?? model.Config.LatencyMs;
}
