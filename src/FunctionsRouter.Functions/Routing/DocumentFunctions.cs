using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Routing;

internal sealed class DocumentFunctions(Api api, DocumentLoader documents, Limiter limiter)
{
    [Function(nameof(UploadDocument))]
    [Describe(
        "Stores a text, PDF, Word, Excel, PowerPoint or HTML file, for this key's requests to name in `documents`. With `user`, that user's token may too.",
        Body = typeof(byte[]),
        Returns = typeof(Upload),
        Status = 201,
        Query = ["user"]
    )]
    public Task UploadDocument([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/documents")] HttpRequest http) =>
        api.Keyed(http, UploadAsync);

    private async Task<Result<Response>> UploadAsync(Call call)
    {
        if (call.Request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            return RouterError.Invalid("Send the file's bytes as the body, and not a form.");
        }

        var named = new Dictionary<string, JsonElement> { ["user"] = RouterJson.Element(call.Query("user")) };
        if ((call.Context.Identify(named) ?? await limiter.CountRequestAsync(call.Context.Scope, call.Aborted)) is { } refusal)
        {
            return refusal;
        }

        if (!(await call.BytesAsync()).TryGet(out var file, out var error))
        {
            return error;
        }

        var stored = await documents.UploadAsync(call.Caller, file, call.Config.Settings.Runs.RetentionDays, call.Aborted);
        return stored.Then(upload => Response.Json(upload, 201));
    }
}
