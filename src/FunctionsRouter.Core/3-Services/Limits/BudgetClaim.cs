using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Limits;

/// <summary>What one call must reserve of a budget. An answer without a limit has no worst case, so it is given a limit.</summary>
/// <param name="AddedLimit">The `max_tokens` to add, if any.</param>
/// <param name="Smaller">The output to try next if this cannot be had. Null when the claim cannot shrink.</param>
internal readonly record struct BudgetClaim(long Amount, int? AddedLimit, int? Smaller)
{
    private const int UsualOutput = 8192;
    private const int ReasoningOutput = 32_768;
    private const int SmallestOutput = 64;

    private static readonly JsonElement Usual = RouterJson.Element(UsualOutput);

    public string? Adjustment =>
        AddedLimit is { } limit ? $"'max_tokens' was set to {limit}, so that the key's budget covers the answer." : null;

    public ModelRequest AppliedTo(ModelRequest request) =>
        AddedLimit is { } limit
            ? ((ChatRequest)request).With("max_tokens", limit == UsualOutput ? Usual : RouterJson.Element(limit))
            : request;

    /// <param name="isNearLimit">Whether an amount is over half of what is unspent.</param>
    /// <param name="atMost">A bound on the output, after a larger claim was refused.</param>
    public static BudgetClaim For(ModelRequest request, Model model, Caller caller, Func<long, bool> isNearLimit, int? atMost = null)
    {
        var worst = new WorstCase(request, model);

        // Far from the limit, the prompt is bounded by its bytes. Near it, that would refuse too much, so it is counted.
        long Amount(int output) =>
            Reservation.Units(worst.Cost(request.Size.Ceiling, output)) is var rough && isNearLimit(rough)
                ? Reservation.Units(worst.Cost(request.Size.Count(), output))
                : rough;

        if (request.MaxOutputTokens(model) is { } asked)
        {
            return new(Amount(asked), null, null);
        }

        var thinking = ThinkingBudget(request, model);
        var usual =
            worst.OtherOutputLimit > 0 ? worst.OtherOutputLimit : Math.Max(thinking + UsualOutput, model.Reasons ? ReasoningOutput : 0);
        var limit = Math.Min(atMost ?? usual, model.MaxOutputTokens ?? int.MaxValue);
        limit = (int)Math.Min(limit, RoomInAMinute(request, model, caller));

        // Where the window ends the answer sooner than the limit would, the limit could only get the request refused.
        if (model.ContextWindow is { } window && limit > window - WithMargin(request.Size.Near(window - limit)))
        {
            var prompt = request.Size.Near(window);
            var unlimited = Amount(Math.Max(1, window - prompt * 3 / 4));
            limit = Math.Min(limit, Math.Max(Math.Max(1, (window - prompt) / 2), window - WithMargin(prompt)));
            if (atMost is null && model.Config.Limits?.TokensPerMinute is null && !isNearLimit(unlimited))
            {
                return new(unlimited, null, limit);
            }
        }

        bool MayHalve() => limit / 2 >= thinking + SmallestOutput;
        while (MayHalve() && isNearLimit(Amount(limit)) && worst.Cost(0, limit) > worst.Cost(0, 0))
        {
            // A long prompt may take over half by itself. The answer then gets what the rest can pay for.
            if (isNearLimit(Amount(0)) && !isNearLimit(Amount(limit) / 2))
            {
                break;
            }

            limit /= 2;
        }

        var amount = Amount(limit);
        return new(amount, amount == 0 ? null : limit, MayHalve() ? limit / 2 : null);
    }

    // In Anthropic's, OpenRouter's or Gemini's terms. A limit that is not above it is refused, or leaves nothing for the answer.
    private static int ThinkingBudget(ModelRequest request, Model model) =>
        request.ValueFor(model, "thinking").Get("budget_tokens").Count()
        ?? request.ValueFor(model, "reasoning").Get("max_tokens").Count()
        ?? request.ValueFor(model, "generationConfig").Get("thinkingConfig").Get("thinkingBudget").Count()
        ?? 0;

    // Providers count the whole of max_tokens against their limit on tokens a minute.
    private static long RoomInAMinute(ModelRequest request, Model model, Caller caller)
    {
        var perMinute = Math.Min(model.Config.Limits?.TokensPerMinute ?? long.MaxValue, caller.Tightest(limits => limits.TokensPerMinute));
        var prompt = request.Size.Estimate;
        return Math.Max(1, Math.Max((perMinute - prompt) / 2, perMinute - WithMargin(prompt)) / request.Choices);
    }

    // Tokenizers differ, and a chat template adds some.
    private static int WithMargin(int prompt) => prompt + prompt / 3 + 32;
}
