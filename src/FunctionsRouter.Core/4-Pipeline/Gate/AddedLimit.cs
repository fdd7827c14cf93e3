using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Gate;

/// <summary>A budget fits the `max_tokens` that it adds to what is known of a model. What is not known shows in a refusal, and the limit is halved.</summary>
internal static partial class AddedLimit
{
    public const string Field = "max_tokens";

    // Three halvings, which is all that failover allows, lead from the one to the other.
    private const int LargestHalvedLimit = 32_768;
    private const int SmallestUsualLimit = 4096;

    /// <summary>The most that may be added after the refusals so far. Null if there were none.</summary>
    public static int? AtMost(RequestContext context, Model model) =>
        context.Attempts.Count == 0 ? null : context.Attempts.Min(attempt => attempt.Model == model.Id ? attempt.RefusedLimit / 2 : null);

    /// <summary>The added limit, if it may be the cause of the failure and can be lowered.</summary>
    public static int? RefusedBy(ProviderFailure? failure, BudgetClaim claim, Model model)
    {
        if (claim is not { AddedLimit: { } limit, Smaller: not null })
        {
            return null;
        }

        var mayBeCause = failure?.Outcome switch
        {
            Outcome.OverAllowance => true,
            Outcome.ContextOverflow => model.ContextWindow is null || IsNamedIn(failure),
            Outcome.InvalidRequest => IsNamedIn(failure),
            _ => false,
        };
        return mayBeCause ? limit : null;
    }

    /// <summary>The same for the limit that Anthropic's format requires, which clients set for Claude whatever the model.</summary>
    public static int? RefusedBy(ProviderFailure? failure, ModelRequest request, Model model) =>
        request.Native is not null
        && model.MaxOutputTokens is null
        && failure is { Outcome: Outcome.InvalidRequest or Outcome.ContextOverflow }
        && IsNamedIn(failure)
        && request.MaxOutputTokens(model) is > SmallestUsualLimit and var limit
            ? Math.Min(limit, LargestHalvedLimit)
            : null;

    public static bool IsNamedIn(ProviderFailure failure) => Names().IsMatch($"{failure.Param} {failure.Message}");

    [GeneratedRegex("max_?(completion|output|new)?_?tokens|in the completion|^ ?Request too large", RegexOptions.IgnoreCase)]
    private static partial Regex Names();
}
