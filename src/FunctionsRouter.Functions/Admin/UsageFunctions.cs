using System.Globalization;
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
internal sealed class UsageFunctions(Api api, UsageBook usage, RequestLog log, Caches caches, Teaching teaching, TimeProvider time)
{
    [Function(nameof(Stats))]
    [Describe(
        "Totals by model, key, query type and time. The last day, unless from and to say otherwise.",
        Returns = typeof(UsageReport),
        Query = ["from", "to", "model", "key", "query_type"]
    )]
    public Task Stats([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/stats")] HttpRequest http) =>
        api.Admin(
            http,
            async call =>
                !Moment(call, "to", time.GetUtcNow()).TryGet(out var to, out var error)
                || !Moment(call, "from", to.AddDays(-1)).TryGet(out var from, out error)
                    ? error
                : from > to ? RouterError.Invalid("'from' is later than 'to'.", "from")
                : Response.Json(await UsageReport.BuildAsync(usage, from, to, of => Matches(call, of.Model, of.Key, of.QueryType)))
        );

    [Function(nameof(Requests))]
    [Describe(
        "Recent decisions with their attempts, newest first.",
        Returns = typeof(RequestPage),
        Query = ["limit", "cursor", "model", "key", "query_type"]
    )]
    public Task Requests([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/requests")] HttpRequest http) =>
        api.Admin(
            http,
            async call =>
                call.Number("limit", 50, 1, 1000).TryGet(out var limit, out var error)
                    ? Response.Json(
                        await log.ReadAsync(
                            call.Query("cursor"),
                            limit,
                            record => Matches(call, record.Model, record.Key, record.QueryType)
                        )
                    )
                    : error
        );

    [Function(nameof(CacheStats))]
    [Describe("Hits and misses of both caches, over all instances.", Returns = typeof(CacheReport))]
    public Task CacheStats([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/cache")] HttpRequest http) =>
        api.Admin(
            http,
            async _ =>
                Response.Json(new CacheReport(await caches.Responses.StatisticsAsync(), await caches.Classifications.StatisticsAsync()))
        );

    [Function(nameof(ClearCache))]
    [Describe(
        "Clears both caches, one (responses or classifications), or the responses with one tag.",
        Status = 204,
        Query = ["cache", "tag"]
    )]
    public Task ClearCache([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/admin/cache")] HttpRequest http) =>
        api.Admin(
            http,
            async call =>
            {
                var (which, tag) = (call.Query("cache"), call.Query("tag"));
                if (
                    which is not (null or "responses" or "classifications")
                    || tag?.Length > 100
                    || http.Query.ContainsKey("tag") && tag is null
                )
                {
                    return RouterError.Invalid("'cache' must be responses or classifications, and 'tag' 1 to 100 characters.");
                }

                await (which == "classifications" ? Task.CompletedTask : caches.Responses.ClearAsync(tag));
                await (which == "responses" || tag is not null ? Task.CompletedTask : caches.Classifications.ClearAsync(null));
                return Response.NoContent;
            }
        );

    [Function(nameof(ImportOutcomes))]
    [Describe(
        "Teaches the learned strategy from JSON Lines of {prompt, scores, costs}.",
        Body = typeof(byte[]),
        Returns = typeof(ImportReceipt)
    )]
    public Task ImportOutcomes([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/admin/outcomes")] HttpRequest http) =>
        api.Admin(
            http,
            async call =>
                (await call.BytesAsync()).TryGet(out var file, out var error)
                    ? (await teaching.ImportAsync(file, call.Config)).Then(receipt => Response.Json(receipt))
                    : error
        );

    private static bool Matches(Call call, string? model, string key, string? type) =>
        (call.Query("model") ?? model) == model && (call.Query("key") ?? key) == key && (call.Query("query_type") ?? type) == type;

    // An unescaped + in a query arrives as a space.
    private static Result<DateTimeOffset> Moment(Call call, string name, DateTimeOffset fallback) =>
        call.Query(name) is not { } text ? fallback
        : DateTimeOffset.TryParse(text.Replace(' ', '+'), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at)
        && at.Year >= 2000
            ? at
        : RouterError.Invalid($"'{name}' must be a time such as 2026-12-01T00:00:00Z.", name);
}
