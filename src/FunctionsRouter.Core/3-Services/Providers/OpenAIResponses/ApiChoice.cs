using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Providers;

/// <summary>Decides whether a request goes to a model through the Responses API.</summary>
internal static class ApiChoice
{
    public const string FellBack = "'api' was chat: /responses is not open to the router. Set the model's api to chat to spare that call.";

    public static bool UsesResponses(this Model model, ModelRequest request)
    {
        if (request is not ChatRequest chat || model.Provider.Kind is not (ProviderKind.OpenAI or ProviderKind.AzureOpenAI))
        {
            return false;
        }

        if (model.Config.Api is { } api)
        {
            return api == ModelApi.Responses;
        }

        var (rules, vendor) = (model.Rules, model.Provider.Vendor);
        if (!vendor.ServesResponses && vendor.Host is not null || rules.ResponsesOnly != true && rules.ResponsesFor is null)
        {
            return false;
        }

        var needs = chat.Needs();
        if (rules.ResponsesOnly == true)
        {
            return vendor.ServesResponses || Meets(needs, chat, model.ResponsesRules);
        }

        if (!Meets(needs, chat, model.ResponsesRules))
        {
            return false;
        }

        // An unknown server may be a proxy for chat alone, so it is asked only what chat could not answer at all.
        // A file's id stays with chat where it can, since there every key may name one.
        return !FitsChat(model, chat, needs)
            || vendor.ServesResponses
                && !needs.Contains(Feature.FileIds)
                && needs.Intersect(rules.ResponsesFor!).Any(need => IsLostInChat(need, chat, model));
    }

    public static ParameterRules RulesFor(this Model model, ModelRequest request) =>
        model.UsesResponses(request) ? model.ResponsesRules : model.Rules;

    /// <summary>A key may be restricted to other routes. That 401 must not shut the provider for the requests that use those.</summary>
    public static ProviderFailure? Judge(ProviderFailure? failure) =>
        LacksScope(failure) ? failure! with { Outcome = Outcome.InvalidRequest, IsAboutAccount = false } : failure;

    /// <summary>The catalog picked Responses, that route is missing or closed to the key, and chat can take the request.</summary>
    public static bool FallsBackToChat(Model model, ModelRequest request, ProviderFailure? failure) =>
        (LacksScope(failure) || failure?.Status is 404 or 405 or 501 && model.Provider.Vendor.Host is null)
        && model.Config.Api is null
        && FitsChat(model, (ChatRequest)request, request.Needs());

    private static bool LacksScope(ProviderFailure? failure) =>
        failure?.Status is 401 or 403 && failure.Message.Contains("api.responses.write", StringComparison.Ordinal);

    private static bool FitsChat(Model model, ChatRequest request, IReadOnlyList<Feature> needs) =>
        request.Original?.ForcesHostedTool != true && Meets(needs, request, model.Rules);

    private static bool Meets(IReadOnlyList<Feature> needs, ChatRequest request, ParameterRules rules) =>
        !needs.Any(need => RequestNeeds.IsRefused(need, request, rules));

    // Chat would answer, but without the hosted tools or with reasoning turned off.
    private static bool IsLostInChat(Feature need, ChatRequest request, Model model) =>
        need == Feature.HostedTools
        || model.Rules.Unsupported?.Contains(need) == true
            && (Efforts.Read(request.ValueFor(model, "reasoning_effort")) ?? model.Rules.DefaultEffort) > Effort.None;
}
