using FunctionsRouter.Core.Gate;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Admin;

internal sealed class ProviderFunctions(Api api, ProviderTester tester)
{
    [Function(nameof(TestProvider))]
    [Describe(
        "Tries a provider, saved or not. With `model`, that is asked for a few tokens.",
        Body = typeof(ProviderTest),
        Returns = typeof(ProviderTestResult)
    )]
    public Task TestProvider([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/admin/providers/test")] HttpRequest http) =>
        api.Admin(http, TestAsync);

    private async Task<Result<Response>> TestAsync(Call call) =>
        (await call.ReadAsync<ProviderTest>()).TryGet(out var test, out var error)
            ? (await tester.TestAsync(call.Context, test, call.Aborted)).Then(result => Response.Json(result))
            : error;
}
