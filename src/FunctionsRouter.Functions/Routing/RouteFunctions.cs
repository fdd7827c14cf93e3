using System.Text.RegularExpressions;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Gate;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Runs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Routing;

internal sealed record PlannedModel(string Model, double Score, string Reason, IReadOnlyList<string> Adjustments, string? Pool);

internal sealed record ExcludedModel(string Model, string Reason);

internal sealed record Explanation(
    QueryClassification QueryClassification,
    IReadOnlyList<PlannedModel> Plan,
    IReadOnlyList<ExcludedModel> Excluded
);

/// <summary>The router's own way of asking.</summary>
internal sealed partial class RouteFunctions(Api api, Router router, Responder responder, RunService runs, RequestShaper shaper)
{
    [Function(nameof(Route))]
    [Describe(
        "Routes a prompt, and says how. With Prefer: respond-async, one that cannot be answered now becomes a run.",
        Body = typeof(RouteBody),
        Returns = typeof(RouteResult),
        Headers = ["Prefer", SessionHeaders.Own, RunService.IdempotencyHeader, Credentials.ProviderKeyHeader]
    )]
    public Task Route(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/route")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => api.Keyed(http, call => RouteAsync(call, durable));

    [Function(nameof(Explain))]
    [Describe("Classifies and plans, without generating an answer.", Body = typeof(RouteBody), Returns = typeof(Explanation))]
    public Task Explain([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/route/explain")] HttpRequest http) =>
        api.Keyed(http, ExplainAsync);

    private async Task<Result<Response>> RouteAsync(Call call, DurableTaskClient durable)
    {
        if (!(await call.JsonAsync()).TryGet(out var body, out var error))
        {
            return error;
        }

        var format = new RouteFormat(call.Context);
        if (!(await Responder.ReadAsync(call, format, body)).TryGet(out var read, out error))
        {
            return error;
        }

        var request = (ChatRequest)read;

        // A run cannot stream, and must not store a caller's provider key.
        var prefer = call.Header("Prefer") ?? "";
        var mayHandOff =
            prefer.Contains("respond-async", StringComparison.OrdinalIgnoreCase) && !request.Stream && call.Context.ProviderKeys is null;
        if (mayHandOff && await runs.WasSubmittedAsync(call))
        {
            return await runs.SubmitAsync(call, durable, RunSubmission.HandOff(body, request));
        }

        if (mayHandOff && int.TryParse(Wait().Match(prefer).Groups[1].ValueSpan, out var seconds))
        {
            call.Context.HandOffAfter(TimeSpan.FromSeconds(seconds));
        }

        var response = await responder.AnswerAsync(call, format, request);
        if (mayHandOff && IsWorthARun(response.Error))
        {
            call.Response.Headers["Preference-Applied"] = "respond-async";
            return await runs.SubmitAsync(call, durable, RunSubmission.HandOff(body, request));
        }

        return response;
    }

    private static bool IsWorthARun(RouterError? error) =>
        error is { Code: not (ErrorCode.RateLimitExceeded or ErrorCode.InvalidModelOutput) } && error.IsRetryable();

    private async Task<Result<Response>> ExplainAsync(Call call)
    {
        if (!(await call.JsonAsync()).Then(RequestReader.ReadRoute).TryGet(out var request, out var error))
        {
            return error;
        }

        request = request with { Headers = ProviderHeaders.Of(call) };
        if (!(await router.ExplainAsync(call.Context, request, call.Aborted)).TryGet(out var explained, out error))
        {
            return error;
        }

        (var decision, request) = explained;

        var planned = decision.Plan.Entries.Select(entry => new PlannedModel(
            entry.Model.Id,
            Math.Round(entry.Score, 4),
            entry.Reason,
            shaper.Preview(call.Context, entry.Model, request),
            entry.Model.Pool
        ));
        var excluded = decision.Plan.Excluded.Select(exclusion => new ExcludedModel(exclusion.Model.Id, exclusion.Reason));
        return Response.Json(new Explanation(decision.Classification, [.. planned], [.. excluded]));
    }

    [GeneratedRegex(@"\bwait\s*=\s*""?([0-9]{1,5})\b", RegexOptions.IgnoreCase)]
    private static partial Regex Wait();
}
