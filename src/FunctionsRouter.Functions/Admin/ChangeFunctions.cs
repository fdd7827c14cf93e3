using FunctionsRouter.Core.Audit;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class ChangeFunctions(Api api, ChangeLog log)
{
    [Function(nameof(ListChanges))]
    [Describe(
        "Changes to keys, the configuration and the catalog, newest first. The subject is a key's id, or config.",
        Returns = typeof(Listing<AdminChange>),
        Query = ["limit", "cursor", "subject"]
    )]
    public Task ListChanges([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/changes")] HttpRequest http) =>
        api.Admin(http, ListAsync);

    private async Task<Result<Response>> ListAsync(Call call)
    {
        if (
            !(call.UnknownParameter(["limit", "cursor", "subject"]) ?? call.Number("limit", fallback: 50, min: 1, max: 200)).TryGet(
                out var limit,
                out var error
            )
        )
        {
            return error;
        }

        var (changes, cursor) = await log.ReadAsync(call.Query("subject"), call.Query("cursor"), limit);
        return Response.Json(new Listing<AdminChange>(changes, cursor));
    }
}
