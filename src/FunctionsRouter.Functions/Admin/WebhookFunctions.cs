using FunctionsRouter.Core.Webhooks;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class WebhookFunctions(Api api, FailedDeliveries failures)
{
    [Function(nameof(ListWebhookFailures))]
    [Describe(
        "The webhook deliveries whose latest attempt failed, newest first.",
        Returns = typeof(Listing<FailedDelivery>),
        Query = ["limit", "cursor"]
    )]
    public Task ListWebhookFailures(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/webhook-failures")] HttpRequest http
    ) => api.Admin(http, ListAsync);

    private async Task<Result<Response>> ListAsync(Call call)
    {
        if (!call.Number("limit", fallback: 20, min: 1, max: 100).TryGet(out var limit, out var error))
        {
            return error;
        }

        var rows = await failures.ListAsync(call.Query("cursor"), limit + 1);
        return Response.Json(
            new Listing<FailedDelivery>([.. rows.Take(limit).Select(row => row.Value)], rows.ElementAtOrDefault(limit)?.Row)
        );
    }
}
