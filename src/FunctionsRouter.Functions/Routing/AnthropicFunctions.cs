using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Formats.Messages;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Routing;

internal sealed record TokenCount(long InputTokens);

/// <summary>Anthropic's routes, so that its clients and Claude Code work unchanged.</summary>
internal sealed class AnthropicFunctions(Api api, Responder responder, Router router)
{
    // What only Claude is sent is mostly signatures and JSON.
    private const int UntranslatedBytesPerToken = 4;

    [Function(nameof(Messages))]
    [Describe(
        "Anthropic's Messages: passed to Claude as it is, and translated for other models. Options go under `router`.",
        Body = typeof(MessagesBody),
        Returns = typeof(MessageResult),
        Error = typeof(MessagesErrorBody),
        Headers = [AnthropicAdapter.VersionHeader, "anthropic-beta", Credentials.ProviderKeyHeader]
    )]
    public Task Messages([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/messages")] HttpRequest http) =>
        api.Keyed(http, call => responder.AnswerAsync(call, new MessagesFormat(call)));

    [Function(nameof(CountTokens))]
    [Describe(
        "Estimates the tokens of a Messages request, without calling a model.",
        Body = typeof(MessagesBody),
        Returns = typeof(TokenCount),
        Error = typeof(MessagesErrorBody)
    )]
    public Task CountTokens([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/messages/count_tokens")] HttpRequest http) =>
        api.Keyed(http, CountAsync);

    private async Task<Result<Response>> CountAsync(Call call)
    {
        if (
            !(await call.JsonAsync())
                .Then(body => new MessagesReader().Read(body, null, generates: false))
                .TryGet(out var request, out var error)
        )
        {
            return error;
        }

        // Planning checks the key's limits and the model's name. With these options it asks no classifier.
        var options = request.Options with
        {
            QueryType = QueryTypes.General,
            Strategy = Strategy.Priority,
        };
        if (!(await router.ExplainAsync(call.Context, request with { Options = options }, call.Aborted)).TryGet(out var planned, out error))
        {
            return error;
        }

        var plan = planned.Decision.Plan;
        return plan.Entries.Count == 0 && plan.WhyEmpty(0, call.Context.StartedAt) is { Code: ErrorCode.ModelNotAllowed } refusal
            ? refusal
            : Response.Json(new TokenCount(request.Size.Count() + request.Native!.UntranslatedBytes / UntranslatedBytesPerToken));
    }
}
