using System.Globalization;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class ForecastFunctions(Api api, BudgetReport budgets, OutlineReplay replay, LiveConfig config)
{
    private const string Sensitivity = "cost_sensitivity";

    [Function(nameof(ListBudgets))]
    [Describe(
        "Each budget's spend and projected end. Those that run out first lead.",
        Returns = typeof(Listing<BudgetForecast>),
        Query = ["owner", "limit", "cursor"]
    )]
    public Task ListBudgets([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/budgets")] HttpRequest http) =>
        api.Admin(http, ListBudgetsAsync);

    [Function(nameof(PreviewCost))]
    [Describe(
        "How recent requests would be split, and what they would cost, at this cost_sensitivity and at the configured one. Changes nothing.",
        Returns = typeof(CostPreview),
        Query = [Sensitivity]
    )]
    public Task PreviewCost([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/cost-preview")] HttpRequest http) =>
        api.Admin(http, PreviewCostAsync);

    private async Task<Result<Response>> ListBudgetsAsync(Call call)
    {
        if (call.UnknownParameter(["owner", "limit", "cursor"]) is { } unknown)
        {
            return unknown;
        }

        var owner = call.Query("owner");
        if (owner is not (null or "key" or "user"))
        {
            return RouterError.Invalid("'owner' must be key or user.", "owner");
        }

        OwnerKind? only = owner is null ? null : Enum.Parse<OwnerKind>(owner, ignoreCase: true);
        if (
            !call.Number("limit", fallback: 50, min: 1, max: 200).TryGet(out var limit, out var error)
            || !call.Number("cursor", fallback: 0, min: 0, max: 1_000_000).TryGet(out var first, out error)
            || !(await budgets.BuildAsync(call.Config, only, first, limit, call.Aborted)).TryGet(out var found, out error)
        )
        {
            return error;
        }

        var next = first + limit < found.Total ? $"{first + limit}" : null;
        return Response.Json(new Listing<BudgetForecast>(found.Page, next) { Total = found.Total });
    }

    private async Task<Result<Response>> PreviewCostAsync(Call call)
    {
        if (call.UnknownParameter([Sensitivity]) is { } unknown)
        {
            return unknown;
        }

        // The setting may just have been saved through another instance.
        await config.SyncAsync();
        var proposed = config.Current.Settings.Routing.CostSensitivity;
        var isNumber =
            call.Query(Sensitivity) is not { } text
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out proposed);
        return isNumber && proposed is >= 0 and <= 1
            ? Response.Json(await replay.PreviewAsync(config.Current, proposed, call.Aborted))
            : RouterError.Invalid($"'{Sensitivity}' must be a number from 0 to 1.", Sensitivity);
    }
}
