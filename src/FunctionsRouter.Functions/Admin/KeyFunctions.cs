using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

/// <param name="Key">Only in the answer to its creation.</param>
/// <param name="SpentUsd">In the budget's current period.</param>
internal sealed record KeyView(
    string Id,
    string? Key,
    string Name,
    IReadOnlyList<string>? Models,
    RateLimits? Limits,
    Budget? Budget,
    decimal? SpentUsd,
    PerUser? PerUser,
    IReadOnlyList<string>? Tools,
    IReadOnlyList<string>? DocumentPrefixes,
    DateTimeOffset CreatedAt,
    DateTimeOffset? RevokedAt
);

internal sealed record MintedToken(string Token, DateTimeOffset ExpiresAt);

internal sealed record Identity(
    string Id,
    string Name,
    bool Admin,
    bool Token,
    IReadOnlyList<string>? Models,
    RateLimits? Limits,
    Budget? Budget,
    decimal? SpentUsd,
    PerUser? PerUser,
    string? User,
    decimal? UserSpentUsd
);

internal sealed class KeyFunctions(Api api, KeyStore keys, Authenticator authenticator, AllowanceRegistry allowances)
{
    private const int ReadsAtOnce = 16;

    [Function(nameof(CreateKey))]
    [Describe("Creates a caller key. The key is shown this once.", Body = typeof(KeySpec), Returns = typeof(KeyView), Status = 201)]
    public Task CreateKey([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/admin/keys")] HttpRequest http) =>
        api.Admin(http, CreateKeyAsync);

    [Function(nameof(ListKeys))]
    [Describe("All caller keys, newest first, with what each has spent of its budget.", Returns = typeof(Listing<KeyView>))]
    public Task ListKeys([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/admin/keys")] HttpRequest http) =>
        api.Admin(http, ListKeysAsync);

    [Function(nameof(RevokeKey))]
    [Describe("Revokes a key and its tokens.", Returns = typeof(KeyView))]
    public Task RevokeKey([HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/admin/keys/{id}")] HttpRequest http) =>
        api.Admin(http, RevokeKeyAsync);

    [Function(nameof(MintToken))]
    [Describe(
        "Trades a key for a short-lived, narrower token for a browser.",
        Body = typeof(TokenSpec),
        Returns = typeof(MintedToken),
        Status = 201
    )]
    public Task MintToken([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/tokens")] HttpRequest http) =>
        api.Keyed(http, MintTokenAsync);

    [Function(nameof(Me))]
    [Describe("What the presented key may do.", Returns = typeof(Identity))]
    public Task Me([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/me")] HttpRequest http) => api.Keyed(http, IdentifyAsync);

    private async Task<Result<Response>> CreateKeyAsync(Call call)
    {
        if (!(await call.ReadAsync<KeySpec>()).TryGet(out var spec, out var error))
        {
            return error;
        }

        if (!(await keys.CreateAsync(spec, call.Config)).TryGet(out var made, out error))
        {
            return error;
        }

        var view = await ViewAsync(made.Stored);
        return Response.Json(view with { Key = made.Key }, 201);
    }

    private async Task<Result<Response>> ListKeysAsync(Call call)
    {
        await keys.SyncAsync();
        var views = new List<KeyView>();
        foreach (var some in keys.All.OrderByDescending(key => key.CreatedAt).Chunk(ReadsAtOnce))
        {
            views.AddRange(await Task.WhenAll(some.Select(ViewAsync)));
        }

        return Response.Json(new Listing<KeyView>(views));
    }

    private async Task<Result<Response>> RevokeKeyAsync(Call call)
    {
        var revoked = await keys.RevokeAsync(call.Route("id"));
        return revoked.TryGet(out var key, out var error) ? Response.Json(await ViewAsync(key)) : error;
    }

    private async Task<Result<Response>> MintTokenAsync(Call call)
    {
        if (!(await call.ReadAsync<TokenSpec>()).TryGet(out var spec, out var error))
        {
            return error;
        }

        var result = await authenticator.MintAsync(call.Caller, spec, call.Config);
        return result.Then(minted => Response.Json(new MintedToken(minted.Token, minted.ExpiresAt), 201));
    }

    private async Task<Result<Response>> IdentifyAsync(Call call)
    {
        var caller = call.Caller;
        var spent = await SpentAsync(caller);
        return Response.Json(
            new Identity(
                caller.KeyId,
                caller.Name,
                caller.IsAdmin,
                caller.IsToken,
                caller.Models,
                caller.Limits,
                caller.Budget,
                spent,
                caller.PerUser,
                caller.User?.Id,
                await SpentAsync(caller, OwnerKind.User)
            )
        );
    }

    private async Task<KeyView> ViewAsync(CallerKey key) =>
        new(
            key.Id,
            null,
            key.Spec.Name,
            key.Spec.Models,
            key.Spec.Limits,
            key.Spec.Budget,
            await SpentAsync(key.ToCaller()),
            key.Spec.PerUser,
            key.Spec.Tools,
            key.Spec.DocumentPrefixes,
            key.CreatedAt,
            key.RevokedAt
        );

    private async Task<decimal?> SpentAsync(Caller caller, OwnerKind owner = OwnerKind.Key) =>
        await allowances.UsedAsync(LimitName.BudgetOf(caller, owner)) / LimitName.UnitsPerUsd;
}
