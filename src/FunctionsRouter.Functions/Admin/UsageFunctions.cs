using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed record CacheReport(CacheStatistics Responses, CacheStatistics Classifications);

/// <summary>What the router has gathered from its traffic.</summary>
internal sealed class UsageFunctions(
    Api api,
    UsageStore usage,
    RequestLog log,
    KeyStore keys,
    Caches caches,
    FeedbackService feedbackService,
    TimeProvider time
)
{
    [Function(nameof(Stats))]
    [Describe(
        "Totals by model, key, query type and time. The last day, unless from and to say otherwise.",
        Returns = typeof(UsageReport),
        Query = ["from", "to", "model", "key", "query_type"]
    )]
    public Task Stats([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/stats")] HttpRequest http) =>
        api.Admin(http, StatsAsync);

    [Function(nameof(Requests))]
    [Describe(
        "Recent decisions with their attempts, newest first.",
        Returns = typeof(RequestPage),
        Query = ["limit", "cursor", "model", "key", "user", "query_type"]
    )]
    public Task Requests([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/requests")] HttpRequest http) =>
        api.Admin(http, RequestsAsync);

    [Function(nameof(CacheStats))]
    [Describe("Hits and misses of both caches, over all instances.", Returns = typeof(CacheReport))]
    public Task CacheStats([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/cache")] HttpRequest http) =>
        api.Admin(http, CacheStatsAsync);

    [Function(nameof(ClearCache))]
    [Describe(
        "Clears both caches, one (responses or classifications), or the responses with one tag.",
        Status = 204,
        Query = ["cache", "tag"]
    )]
    public Task ClearCache([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/admin/cache")] HttpRequest http) =>
        api.Admin(http, ClearCacheAsync);

    [Function(nameof(ImportOutcomes))]
    [Describe(
        "Teaches the learned strategy from JSON Lines of {prompt, scores, costs}.",
        Body = typeof(byte[]),
        Returns = typeof(ImportReceipt)
    )]
    public Task ImportOutcomes([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/admin/outcomes")] HttpRequest http) =>
        api.Admin(http, ImportOutcomesAsync);

    private async Task<Result<Response>> StatsAsync(Call call)
    {
        if (!TimeRange.Read(call, time.GetUtcNow(), TimeSpan.FromDays(1)).TryGet(out var range, out var error))
        {
            return error;
        }

        return Response.Json(
            await UsageReport.BuildAsync(usage, range.From, range.To, of => Matches(call, of.Model, of.Key, of.QueryType))
        );
    }

    private async Task<Result<Response>> RequestsAsync(Call call)
    {
        if (!call.Number("limit", fallback: 50, min: 1, max: 1000).TryGet(out var limit, out var error))
        {
            return error;
        }

        var page = await log.ReadAsync(
            call.Query("cursor"),
            limit,
            record => Matches(call, record.Model, record.Key, record.QueryType) && (call.Query("user") ?? record.User) == record.User
        );
        return Response.Json(
            page with
            {
                Data = [.. page.Data.Select(record => record with { KeyName = keys.Known(record.Key)?.Spec.Name })],
            }
        );
    }

    private async Task<Result<Response>> CacheStatsAsync(Call call) =>
        Response.Json(new CacheReport(await caches.Responses.StatisticsAsync(), await caches.Classifications.StatisticsAsync()));

    private async Task<Result<Response>> ClearCacheAsync(Call call)
    {
        // A mistyped filter must not clear everything.
        if (call.UnknownParameter(["cache", "tag"]) is { } unknown)
        {
            return unknown;
        }

        var which = call.Query("cache");
        var tag = call.Query("tag");
        var isBadTag = call.Request.Query.ContainsKey("tag") && tag is null or { Length: > 100 };
        if (which is not (null or "responses" or "classifications") || isBadTag)
        {
            return RouterError.Invalid("'cache' must be responses or classifications, and 'tag' 1 to 100 characters.");
        }

        if (which != "classifications")
        {
            await caches.Responses.ClearAsync(tag);
        }

        if (which != "responses" && tag is null)
        {
            await caches.Classifications.ClearAsync(null);
        }

        return Response.NoContent;
    }

    private async Task<Result<Response>> ImportOutcomesAsync(Call call)
    {
        if (!(await call.BytesAsync()).TryGet(out var file, out var error))
        {
            return error;
        }

        var imported = await feedbackService.ImportAsync(file, call.Config);
        return imported.Then(receipt => Response.Json(receipt));
    }

    private static bool Matches(Call call, string? model, string key, string? type) =>
        (call.Query("model") ?? model) == model && (call.Query("key") ?? key) == key && (call.Query("query_type") ?? type) == type;
}
