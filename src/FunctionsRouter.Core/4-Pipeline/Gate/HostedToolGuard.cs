using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <summary>Holds a call through the Responses API to its scope: hosted tools cost money, and the provider's account is shared.</summary>
internal static class HostedToolGuard
{
    public static string? Forbids(RequestContext context, Model model, ModelRequest request)
    {
        if (!model.UsesResponses(request) || request is not ChatRequest chat)
        {
            return null;
        }

        if (
            !OwnsAccount(context, model)
            && StoredIds.Of(chat).FirstOrDefault(id => model.Rules.SharedIds?.Contains(id) != true) is { } stored
        )
        {
            return $"'{Spelling.Shorten(stored)}' is kept in the provider's account, which all keys share, and is not among the model's shared_ids.";
        }

        if (CountsMoney(context) && new ToolFees(chat, model).Unpriced is { } type)
        {
            return $"The hosted tool '{Spelling.Shorten(type)}' has no price in tool_prices, so a budget or max_cost_usd would not cover it.";
        }

        return
            (context.Caller.Models is not null || CountsMoney(context))
            && chat.Original?.HostedTools.Any(tool => tool.Get("model").Exists()) == true
            ? "One of the tools names a model of its own, which this key's models and budget would not cover."
            : null;
    }

    /// <summary>Readies a Responses caller's request for passing through, and bounds its hosted calls.</summary>
    public static ShapedRequest Shape(RequestContext context, Model model, ShapedRequest shaped)
    {
        if (shaped.Request is not ChatRequest { Original: { } original } chat || !model.UsesResponses(chat))
        {
            return shaped;
        }

        const string Bound = ResponsesOriginal.MaxToolCalls;
        var adjustments = shaped.Adjustments;
        original = original with { Subject = context.Caller.Subject, OwnsAccount = OwnsAccount(context, model) };
        if (CountsMoney(context) && !original.Field(Bound).Exists() && new ToolFees(chat, model).RunAtProvider)
        {
            original = original with
            {
                Fields = new Dictionary<string, JsonElement>(original.Fields) { [Bound] = RouterJson.Element(ToolFees.UsualCalls) },
            };
            adjustments =
            [
                .. adjustments,
                $"'{Bound}' was set to {ToolFees.UsualCalls}, so that the fees of hosted tools can be reserved.",
            ];
        }

        return new(chat with { Original = original }, adjustments);
    }

    private static bool OwnsAccount(RequestContext context, Model model) =>
        context.Caller.IsAdmin || context.KeyFor(model.Provider) is not null;

    private static bool CountsMoney(RequestContext context) => context.Caller.HasBudget || context.Scope.Cost is not null;
}
