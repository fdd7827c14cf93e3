using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Runs;

/// <summary>Checks each final answer, and replies {"pass": true or false, "feedback": "..."}.</summary>
internal sealed record EvaluatorSpec
{
    /// <summary>Called with {task, answer}.</summary>
    public string? Tool { get; init; }

    public string? Model { get; init; }

    public string? Criteria { get; init; }

    public RouterError? Check(ActiveConfig config)
    {
        if ((Tool is null) == (Model is null))
        {
            return RouterError.Invalid("'agent.evaluator' must have either 'tool' or 'model'.", "agent.evaluator");
        }

        if (Model is not null && !Spelling.Same(Configuration.Model.Auto, Model) && config.FindModel(Model) is null)
        {
            return config.UnknownModel(Model) with { Param = "agent.evaluator.model" };
        }

        return Criteria?.Length > 10_000
            ? RouterError.Invalid("'agent.evaluator.criteria' is over 10,000 characters.", "agent.evaluator.criteria")
            : null;
    }
}
