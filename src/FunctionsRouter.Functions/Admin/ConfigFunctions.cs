using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Functions.Admin;

internal sealed record ModelSwitch
{
    [Required]
    public bool Enabled { get; init; }
}

internal sealed record NewPatterns
{
    [Required]
    public IReadOnlyList<string> Patterns { get; init; } = [];
}

/// <summary>Each change answers with the whole configuration and its new ETag, and honours If-Match.</summary>
internal sealed class ConfigFunctions(Api api, IConfiguration environment, LiveConfig config)
{
    private const string IfMatch = "If-Match";
    private const long NoSuchVersion = -1;

    [Function(nameof(ExportConfig))]
    [Describe("The live configuration. Its ETag is its version.", Returns = typeof(RouterConfig))]
    public Task ExportConfig([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/config")] HttpRequest http) =>
        api.Admin(http, ExportAsync);

    [Function(nameof(ImportConfig))]
    [Describe(
        "Replaces the configuration on all instances.",
        Body = typeof(RouterConfig),
        Returns = typeof(RouterConfig),
        Headers = [IfMatch],
        Query = ["dry_run"]
    )]
    public Task ImportConfig([HttpTrigger(AuthorizationLevel.Anonymous, "put", Route = "v1/admin/config")] HttpRequest http) =>
        api.Admin(http, ImportAsync);

    [Function(nameof(AddModel))]
    [Describe("Adds one model.", Body = typeof(ModelConfig), Returns = typeof(RouterConfig), Status = 201, Headers = [IfMatch])]
    public Task AddModel([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/admin/config/models")] HttpRequest http) =>
        EditAsync<ModelConfig>(http, (_, current, model) => current.AddModel(model), 201);

    [Function(nameof(SwitchModel))]
    [Describe("Enables or disables one model.", Body = typeof(ModelSwitch), Returns = typeof(RouterConfig), Headers = [IfMatch])]
    public Task SwitchModel(
        [HttpTrigger(AuthorizationLevel.Anonymous, "patch", Route = "v1/admin/config/models/{*id}")] HttpRequest http
    ) =>
        EditAsync<ModelSwitch>(
            http,
            (call, current, wish) =>
                current.FindModel(call.Route("id")).Then<RouterConfig>(model => current.PutModel(model with { Enabled = wish.Enabled }))
        );

    [Function(nameof(RemoveModel))]
    [Describe("Removes one model.", Returns = typeof(RouterConfig), Headers = [IfMatch])]
    public Task RemoveModel(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/admin/config/models/{*id}")] HttpRequest http
    ) => api.Admin(http, call => ChangeAsync(call, current => current.RemoveModel(call.Route("id"))));

    [Function(nameof(AddPatterns))]
    [Describe(
        "Adds custom patterns to a query type, which may be new.",
        Body = typeof(NewPatterns),
        Returns = typeof(RouterConfig),
        Status = 201,
        Headers = [IfMatch]
    )]
    public Task AddPatterns(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/admin/config/patterns/{type}")] HttpRequest http
    ) => EditAsync<NewPatterns>(http, (call, current, added) => current.AddPatterns(call.Route("type"), added.Patterns), 201);

    [Function(nameof(RemovePatterns))]
    [Describe("Removes one custom pattern, or all of a type.", Returns = typeof(RouterConfig), Headers = [IfMatch], Query = ["pattern"])]
    public Task RemovePatterns(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/admin/config/patterns/{type}")] HttpRequest http
    ) => api.Admin(http, call => ChangeAsync(call, current => current.RemovePattern(call.Route("type"), call.Query("pattern"))));

    private async Task<Result<Response>> ExportAsync(Call call)
    {
        await config.SyncAsync();
        return Export(call, config.Current, 200);
    }

    private async Task<Result<Response>> ImportAsync(Call call)
    {
        var file = await call.BytesAsync();
        if (!file.Then(bytes => ConfigReader.Read(bytes, config.BuiltInTypes)).TryGet(out var imported, out var error))
        {
            return error;
        }

        var isDryRun = call.Query("dry_run") is not (null or "false");
        return isDryRun
            ? WebhookSecret
                .Check(imported, environment, call.Config.Settings)
                .Then(valid => ConfigValidator.CheckDirectoriesKept(call.Config.Settings, valid))
                .Then(valid => Response.Json(valid))
            : await ChangeAsync(call, _ => imported);
    }

    private Task EditAsync<T>(HttpRequest http, Func<Call, RouterConfig, T, Result<RouterConfig>> edit, int status = 200)
        where T : new() =>
        api.Admin(
            http,
            async call =>
                (await call.ReadAsync<T>()).TryGet(out var body, out var error)
                    ? await ChangeAsync(call, current => edit(call, current, body), status)
                    : error
        );

    private async Task<Result<Response>> ChangeAsync(Call call, Func<RouterConfig, Result<RouterConfig>> change, int status = 200)
    {
        var result = await config.ChangeAsync(ExpectedVersion(call), change);
        return result.Then<Response>(changed => Export(call, changed, status));
    }

    private static long? ExpectedVersion(Call call)
    {
        var tag = call.Header(IfMatch);
        if (tag is null or "*")
        {
            return null;
        }

        return long.TryParse(tag.AsSpan().TrimStart("W/").Trim('"'), out var version) ? version : NoSuchVersion;
    }

    private static Response Export(Call call, ActiveConfig active, int status)
    {
        call.Response.Headers.ETag = $"\"{active.Version}\"";
        call.Response.Headers.CacheControl = "no-store";
        return new(status, JsonSerializer.SerializeToUtf8Bytes(active.Settings, RouterJson.Indented));
    }
}
