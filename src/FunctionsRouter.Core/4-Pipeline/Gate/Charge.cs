using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <summary>What a call is taken to have used and cost. Both are null for one that the provider does not charge for.</summary>
internal readonly record struct Charge(TokenUsage? Usage, decimal? CostUsd)
{
    /// <summary>A brisk pace, for guessing how far a model got with an answer that nobody saw.</summary>
    private const int TokensPerSecond = 100;

    /// <summary>Up to this, an abandoned answer is taken to have used all that its caller asked for. A higher limit is seldom meant to be reached.</summary>
    private const int LikelyLimit = 8192;

    /// <param name="limitWasAdded">The output limit is a budget's, and says nothing of how long the answer was to be.</param>
    public static Charge For(ProviderResult call, ModelRequest request, Model model, TimeSpan elapsed, bool limitWasAdded)
    {
        var usage = call.Usage;
        if (usage is null or { Estimated: true })
        {
            // A provider finishes, and bills, an unstreamed answer that we stopped waiting for.
            var isAbandoned = call.Failure?.Outcome is Outcome.Cancelled or Outcome.Timeout;
            var sent = new WorstCase(request, model);
            var expected = request.ExpectedUsage(model, request.Size.Estimate, assumedOutput: int.MaxValue) with { Estimated = true };
            var byPace = (long)(ModelRequest.AssumedOutputTokens + TokensPerSecond * elapsed.TotalSeconds);
            var likelyOutput =
                Math.Max(byPace, limitWasAdded || request.MaxOutputTokens(model) is null ? 0 : LikelyLimit) * request.Choices;
            usage = request switch
            {
                ImageRequest when isAbandoned || usage is not null && call.Failure is not null => expected,
                ImageRequest when usage is not null => usage with { Output = (long)usage.Images * (request.MaxOutputTokens(model) ?? 0) },
                ChatRequest { Stream: true } when isAbandoned => usage ?? expected with { Output = 0 },
                _ when isAbandoned => expected with
                {
                    Output = Math.Min(expected.Output, likelyOutput) * sent.Candidates / request.Choices,
                    ToolFeesUsd = sent.ToolFeesUsd,
                },
                _ => usage,
            };

            // An input that the provider reported covers every field already.
            if (usage?.Input == request.Size.Estimate)
            {
                var ofTools = sent.ToolFeesUsd == 0 ? 0 : (long)(sent.ToolInput * Math.Min(1, usage.ToolFeesUsd / sent.ToolFeesUsd));
                usage = usage with { Input = usage.Input + sent.OtherInput + ofTools };
            }
        }

        if (usage is { ServiceTier: null } && request.TierFor(model) is { } tier)
        {
            usage = usage with { ServiceTier = tier };
        }

        return new(usage, usage is null ? null : model.CostOf(usage));
    }
}
