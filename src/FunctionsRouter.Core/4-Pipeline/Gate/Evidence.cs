using System.Collections.Frozen;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Circuits;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Gate;

/// <summary>Tells the failures that a caller cannot produce, and that may shut a model without a check.</summary>
internal static class Evidence
{
    /// <summary>Above this many tokens, a 429 or a 402 may only mean that this request is too large for the account.</summary>
    private const int LargeRequest = 4000;

    // Tiers, hosted tools and files have quotas and balances of their own, and a proxy may read credentials from the body.
    private static readonly FrozenSet<string> PlainFields = FrozenSet.Create(
        "max_tokens",
        "max_completion_tokens",
        "temperature",
        "top_p",
        "stop",
        "seed",
        "user",
        "frequency_penalty",
        "presence_penalty",
        "dimensions",
        "encoding_format"
    );

    public static bool Is(ProviderFailure failure, Caller caller, ModelRequest request, Model model)
    {
        // The admin can shut a model anyway.
        if (!caller.IsAdmin && !IsPlain(request, model))
        {
            return false;
        }

        var isSmall = request.ExpectedUsage(model, request.Size.Estimate).Total <= LargeRequest;
        return failure switch
        {
            { IsAboutAccount: true } => failure.Status != 402 || isSmall && !AddedLimit.IsNamedIn(failure),
            _ when CircuitBreakers.NeedsPerson(failure.Outcome) => false,
            { Outcome: Outcome.RateLimited } => isSmall || caller.IsAdmin,
            _ => caller.IsAdmin,
        };
    }

    private static bool IsPlain(ModelRequest request, Model model) =>
        request.Headers is not { Count: > 0 }
        && request.Parameters.Keys.All(PlainFields.Contains)
        && request.Needs().All(need => need is Feature.Stop)
        && new WorstCase(request, model).OtherInput <= LargeRequest;
}
