namespace FunctionsRouter.Core.Configuration;

/// <summary>How an answer is checked. A tool or a judging model replies {"pass": true or false, "feedback": "..."}.</summary>
internal sealed record EvaluatorSpec
{
    /// <summary>Called with {task, answer}.</summary>
    public string? Tool { get; init; }

    public string? Model { get; init; }

    public string? Criteria { get; init; }

    /// <summary>The id of a second model. The answer passes if that model's is the same.</summary>
    public string? AgreeWith { get; init; }

    /// <summary>The entry under `tools`: the tool itself, or its MCP server.</summary>
    public string? ToolSource() => Tool?.Split(ToolConfig.Separator)[0];

    public string? Problem() =>
        new[] { Tool, Model, AgreeWith }.Count(kind => kind is not null) != 1 ? "must have exactly one of 'tool', 'model' and 'agree_with'."
        : Criteria?.Length > 10_000 ? "has 'criteria' of over 10,000 characters."
        : null;
}
