using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Accounting;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class KeyFunctions(
    Api api,
    KeyStore keys,
    KeyEditor editor,
    SpendCarryOver carryOver,
    AllowanceRegistry allowances,
    TimeProvider time
)
{
    private const string All = "v1/admin/keys";
    private const string One = "v1/admin/keys/{id}";
    private const int ReadsAtOnce = 16;

    private static readonly string[] Paging = ["limit", "cursor", "search", "status"];

    [Function(nameof(CreateKey))]
    [Describe("Creates a caller key. The key is shown this once.", Body = typeof(KeySpec), Returns = typeof(KeyView), Status = 201)]
    public Task CreateKey([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = All)] HttpRequest http) =>
        api.Admin(http, CreateAsync);

    [Function(nameof(ListKeys))]
    [Describe(
        "Caller keys, newest first, with what each has spent of its budget. All of them, or with any parameter one page.",
        Returns = typeof(Listing<KeyView>),
        Query = ["limit", "cursor", "search", "status"]
    )]
    public Task ListKeys([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = All)] HttpRequest http) => api.Admin(http, ListAsync);

    [Function(nameof(GetKey))]
    [Describe("One caller key.", Returns = typeof(KeyView))]
    public Task GetKey([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = One)] HttpRequest http) => api.Admin(http, GetAsync);

    [Function(nameof(EditKey))]
    [Describe(
        "Changes the fields that are sent, and keeps the key's spend. Objects are merged, and null clears.",
        Body = typeof(KeySpec),
        Returns = typeof(KeyView)
    )]
    public Task EditKey([HttpTrigger(AuthorizationLevel.Anonymous, "patch", Route = One)] HttpRequest http) => api.Admin(http, EditAsync);

    [Function(nameof(RotateKey))]
    [Describe(
        "Gives a key a new secret, shown this once. The old one and its tokens end after the grace period.",
        Body = typeof(RotationSpec),
        Returns = typeof(KeyView)
    )]
    public Task RotateKey([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = $"{One}/rotate")] HttpRequest http) =>
        api.Admin(http, RotateAsync);

    [Function(nameof(RevokeKey))]
    [Describe("Revokes a key and its tokens.", Returns = typeof(KeyView))]
    public Task RevokeKey([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = One)] HttpRequest http) =>
        api.Admin(http, async call => await ShowAsync(await editor.RevokeAsync(call.Route("id"))));

    private static Result<KeySearch> SearchOf(Call call)
    {
        if (!Paging.Any(call.Request.Query.ContainsKey))
        {
            return new KeySearch(null, null, null, int.MaxValue - 1);
        }

        var name = call.Query("status");
        var status = Enum.GetValues<KeyStatus>().Cast<KeyStatus?>().FirstOrDefault(value => RouterJson.Name(value!.Value) == name);
        return call.UnknownParameter(Paging)
            ?? (name is not null && status is null ? RouterError.Invalid("'status' must be active, expired or revoked.", "status") : null)
            ?? call.Number("limit", fallback: 50, min: 1, max: 1000)
                .Then<KeySearch>(limit => new KeySearch(call.Query("search"), status, call.Query("cursor"), limit));
    }

    private async Task<Result<Response>> CreateAsync(Call call) =>
        (await call.ReadAsync<KeySpec>()).TryGet(out var spec, out var error)
        && (await editor.CreateAsync(spec, call.Config)).TryGet(out var made, out error)
            ? Response.Json(KeyView.Of(made.Stored, spec.Budget is null ? null : 0) with { Key = made.Key }, 201)
            : error;

    private async Task<Result<Response>> ListAsync(Call call)
    {
        if (!SearchOf(call).TryGet(out var search, out var error))
        {
            return error;
        }

        await keys.RefreshAsync();
        var (page, cursor, total) = search.In(keys.All, time.GetUtcNow());
        var views = new List<KeyView>();
        foreach (var some in page.Chunk(ReadsAtOnce))
        {
            call.Aborted.ThrowIfCancellationRequested();
            views.AddRange(await Task.WhenAll(some.Select(ViewAsync)));
        }

        return Response.Json(new Listing<KeyView>(views, cursor) { Total = Paging.Any(call.Request.Query.ContainsKey) ? total : null });
    }

    private async Task<Result<Response>> GetAsync(Call call) => await ShowAsync(await FindAsync(call));

    private async Task<Result<Response>> EditAsync(Call call)
    {
        if (
            !(await call.BytesAsync()).Then(body => JsonText.ParseEdited(body is [] ? "{}"u8 : body)).TryGet(out var patch, out var error)
            || !(await FindAsync(call)).TryGet(out var before, out error)
            || !KeyRules.Patch(before.Spec, patch, call.Config).TryGet(out var spec, out error)
        )
        {
            return error;
        }

        await carryOver.PrepareAsync(before, before with { Spec = spec });
        var edited = await editor.EditAsync(before.Id, patch, call.Config);
        await (edited.TryGet(out var after, out _) ? carryOver.FollowAsync(before, after) : Task.CompletedTask);
        return await ShowAsync(edited);
    }

    private async Task<Result<Response>> RotateAsync(Call call)
    {
        if (
            !(await call.ReadAsync<RotationSpec>()).TryGet(out var spec, out var error)
            || !(await FindAsync(call)).TryGet(out var key, out error)
        )
        {
            return error;
        }

        // Read first: once the secret has changed, nothing may keep the answer from the admin.
        var spent = await allowances.SpentUsdAsync(key.ToCaller());
        return (await editor.RotateAsync(key.Id, spec)).Then(made => Response.Json(KeyView.Of(made.Stored, spent) with { Key = made.Key }));
    }

    private async Task<Result<CallerKey>> FindAsync(Call call)
    {
        await keys.RefreshAsync();
        return keys.Known(call.Route("id")) is { } key ? key : KeyEditor.NotFound(call.Route("id"));
    }

    private async Task<Result<Response>> ShowAsync(Result<CallerKey> result) =>
        result.TryGet(out var key, out var error) ? Response.Json(await ViewAsync(key)) : error;

    private async Task<KeyView> ViewAsync(CallerKey key) => KeyView.Of(key, await allowances.SpentUsdAsync(key.ToCaller()));
}
