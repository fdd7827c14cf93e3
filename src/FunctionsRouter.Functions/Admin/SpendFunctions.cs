using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

/// <param name="CostUsd">Of all pages.</param>
internal sealed record SpendPage(
    DateTimeOffset From,
    DateTimeOffset To,
    decimal CostUsd,
    IReadOnlyList<SpendLine> Data,
    string? NextCursor
);

internal sealed class SpendFunctions(Api api, SpendReport report, TimeProvider time)
{
    private const int DefaultDays = 30;

    private static readonly string[] Parameters = ["group_by", "key", "user", "model", "from", "to", "format", "limit", "cursor"];

    [Function(nameof(Spend))]
    [Describe(
        "Spend by user, key, model or day, as JSON or CSV. The last 30 days, unless from and to say otherwise.",
        Returns = typeof(SpendPage),
        Query = ["group_by", "key", "user", "model", "from", "to", "format", "limit", "cursor"]
    )]
    public Task Spend([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/spend")] HttpRequest http) =>
        api.Admin(http, SpendAsync);

    private async Task<Result<Response>> SpendAsync(Call call)
    {
        var format = call.Query("format")?.ToLowerInvariant() ?? "json";
        if (format is not ("json" or "csv"))
        {
            return RouterError.Invalid("'format' must be json or csv.", "format");
        }

        if (
            !Read(call).TryGet(out var query, out var error)
            || !call.Number("limit", fallback: int.MaxValue, min: 1, max: 1_000_000).TryGet(out var limit, out error)
            || !call.Number("cursor", fallback: 0, min: 0, max: 1_000_000).TryGet(out var first, out error)
            || !(await report.BuildAsync(query, call.Aborted)).TryGet(out var lines, out error)
        )
        {
            return error;
        }

        var page = lines.Skip(first).Take(limit).ToList();
        if (format == "csv")
        {
            call.Response.Headers.ContentDisposition =
                $"attachment; filename=\"spend-by-{string.Join('-', query.GroupBy.Select(group => RouterJson.Name(group)))}.csv\"";
            return new Response(200, SpendCsv.Write(query, page), "text/csv; charset=utf-8");
        }

        var next = first + page.Count < lines.Count ? $"{first + page.Count}" : null;
        return Response.Json(new SpendPage(query.From, query.To, lines.Sum(line => line.CostUsd), page, next));
    }

    private Result<SpendQuery> Read(Call call)
    {
        if (call.UnknownParameter(Parameters) is { } unknown)
        {
            return unknown;
        }

        var names = (call.Query("group_by") ?? "key").Split(',', StringSplitOptions.TrimEntries);
        if (!names.All(name => Enum.GetNames<SpendGroup>().Contains(name, StringComparer.OrdinalIgnoreCase)))
        {
            return RouterError.Invalid("'group_by' must be user, key, model or day, or several with commas between.", "group_by");
        }

        return TimeRange
            .Read(call, time.GetUtcNow(), TimeSpan.FromDays(DefaultDays), includesLastDay: true)
            .Then<SpendQuery>(range => new SpendQuery(
                [.. names.Select(name => Enum.Parse<SpendGroup>(name, ignoreCase: true)).Distinct()],
                range.From,
                range.To
            )
            {
                Key = call.Query("key"),
                User = call.Query("user"),
                Model = call.Query("model"),
            });
    }
}
