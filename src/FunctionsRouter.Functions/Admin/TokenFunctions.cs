using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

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
    decimal? UserSpentUsd,
    KeyPrivacy? Privacy
);

/// <summary>What a key can do for itself.</summary>
internal sealed class TokenFunctions(Api api, Authenticator authenticator, AllowanceRegistry allowances)
{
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

    private async Task<Result<Response>> MintTokenAsync(Call call)
    {
        if (!(await call.ReadAsync<TokenSpec>()).TryGet(out var spec, out var error))
        {
            return error;
        }

        var result = authenticator.Mint(call.Caller, spec);
        return result.Then(minted => Response.Json(new MintedToken(minted.Token, minted.ExpiresAt), 201));
    }

    private async Task<Result<Response>> IdentifyAsync(Call call)
    {
        var caller = call.Caller;
        var spent = await allowances.SpentUsdAsync(caller);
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
                await allowances.SpentUsdAsync(caller, OwnerKind.User),
                call.Context.Privacy is var action and not PrivacyAction.Off ? new() { Action = action } : null
            )
        );
    }
}
