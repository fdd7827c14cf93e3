using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Catalog.Import;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class CatalogFunctions(Api api, LiveCatalog catalog)
{
    private const string Route = "v1/admin/catalog";
    private const string DryRun = "dry_run";

    [Function(nameof(ExportCatalog))]
    [Describe("The prices and limits of all known models, in the form that an import takes.", Returns = typeof(CatalogFile))]
    public Task ExportCatalog([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Route)] HttpRequest http) =>
        api.Admin(http, ExportAsync);

    [Function(nameof(ImportCatalog))]
    [Describe(
        "Lays a catalog, or LiteLLM's price file, over the catalog of all instances, and says what changed.",
        Body = typeof(byte[]),
        Returns = typeof(ImportReport),
        Query = [DryRun]
    )]
    public Task ImportCatalog([HttpTrigger(AuthorizationLevel.Anonymous, "post", "put", Route = Route)] HttpRequest http) =>
        api.Admin(http, ImportAsync);

    [Function(nameof(ResetCatalog))]
    [Describe("Drops every import, which leaves the built-in catalog.", Status = 204)]
    public Task ResetCatalog([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = Route)] HttpRequest http) =>
        api.Admin(http, ResetAsync);

    private async Task<Result<Response>> ExportAsync(Call call)
    {
        await catalog.SyncAsync();
        return new Response(200, JsonSerializer.SerializeToUtf8Bytes(catalog.Current.Export(), RouterJson.Indented));
    }

    private async Task<Result<Response>> ImportAsync(Call call)
    {
        // A mistyped dry run must not import.
        if (call.Request.Query.Keys.FirstOrDefault(name => name != DryRun) is { } unknown)
        {
            return RouterError.Invalid($"'{Spelling.Shorten(unknown)}' is not a parameter. {Spelling.Suggest(unknown, [DryRun])}");
        }

        if (!(await call.BytesAsync()).TryGet(out var file, out var error))
        {
            return error;
        }

        var isDryRun = call.Request.Query.ContainsKey(DryRun) && call.Query(DryRun)?.ToLowerInvariant() is not ("false" or "0");
        return (await catalog.ImportAsync(file, isDryRun)).Then(report => Response.Json(report));
    }

    private async Task<Result<Response>> ResetAsync(Call call)
    {
        if (call.Request.Query.Count > 0)
        {
            return RouterError.Invalid("This route takes no parameter. It drops every import.");
        }

        await catalog.ResetAsync();
        return Response.NoContent;
    }
}
