namespace FunctionsRouter.Core.Outcomes;

/// <summary>One try of one model, as callers see it in every result and error.</summary>
internal sealed record Attempt(string Model, Outcome Outcome)
{
    public string? Provider { get; init; }

    /// <summary>The pool of which the model is a member.</summary>
    public string? Pool { get; init; }

    /// <summary>Set on calls that serve the answer without giving it, such as `classification`.</summary>
    public string? Purpose { get; init; }

    public int? Status { get; init; }

    public string? Error { get; init; }

    public string? Param { get; init; }

    public double DurationMs { get; init; }

    /// <summary>The pause before this attempt.</summary>
    public double WaitMs { get; init; }

    /// <summary>The model is of no use before this time.</summary>
    public DateTimeOffset? RetryAt { get; init; }

    /// <summary>Which time round the plan a run was on, from 0.</summary>
    public int? Round { get; init; }

    public long? InputTokens { get; init; }

    public long? OutputTokens { get; init; }

    public decimal? CostUsd { get; init; }

    /// <summary>What was changed in the request for this model. Each sentence names the field.</summary>
    public IReadOnlyList<string>? Adjustments { get; init; }

    /// <summary>Hints that the refusal names, which the next attempt leaves out.</summary>
    public IReadOnlyList<string>? RefusedHints { get; init; }

    /// <summary>The `max_tokens` that the key's budget added and the model refused. The next attempt halves it.</summary>
    public int? RefusedLimit { get; init; }

    /// <summary>An answer that did not fit the requested format.</summary>
    public string? RawAnswer { get; init; }

    /// <summary>Null when tokens were used, and none of them had a price.</summary>
    public static decimal? TotalCost(IReadOnlyList<Attempt> attempts) =>
        attempts.Any(attempt => attempt.InputTokens is not null) && attempts.All(attempt => attempt.CostUsd is null)
            ? null
            : attempts.Sum(attempt => attempt.CostUsd);

    /// <summary>The attempts, with the last answer among them marked as having failed its check.</summary>
    public static List<Attempt> WithFailedCheck(IEnumerable<Attempt> attempts, string? feedback)
    {
        var marked = attempts.ToList();
        var answer = marked.FindLastIndex(attempt => attempt is { Purpose: null, Outcome: Outcome.Success });
        if (answer >= 0)
        {
            marked[answer] = marked[answer] with { Outcome = Outcome.FailedCheck, Error = feedback };
        }

        return marked;
    }

    public bool MadeCall() => Outcome < Outcome.CircuitOpen;

    /// <summary>A limit kept the call from being made, and time may lift it.</summary>
    public bool MetALimit() =>
        Outcome is Outcome.KeyLimited or Outcome.ModelLimited or Outcome.CoolingDown or Outcome.OverBudget or Outcome.StorageUnavailable;

    public string Describe()
    {
        var status = Status >= 300 ? $" (HTTP {Status})" : "";
        var error = Error is null ? "" : $": {Error}";
        return $"{Model}: {RouterJson.Name(Outcome).Replace('_', ' ')}{status}{error}";
    }
}
