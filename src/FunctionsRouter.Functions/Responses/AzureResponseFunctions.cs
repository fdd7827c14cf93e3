using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Runs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>The Responses API where Azure OpenAI's client looks for it.</summary>
internal sealed class AzureResponseFunctions(ResponseService responses)
{
    [Function(nameof(AzureCreateResponse))]
    [Describe(
        "POST /v1/responses, at Azure's path.",
        Body = typeof(ResponseBody),
        Returns = typeof(ResponseObject),
        Headers = [RunService.IdempotencyHeader, Credentials.ProviderKeyHeader]
    )]
    public Task AzureCreateResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/responses")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Create(http, durable);

    [Function(nameof(AzureCompactResponse))]
    [Describe(
        "POST /v1/responses/compact, at Azure's path.",
        Body = typeof(ResponseBody),
        Returns = typeof(CompactedResponse),
        Headers = [Credentials.ProviderKeyHeader]
    )]
    public Task AzureCompactResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/responses/compact")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Compact(http, durable);

    [Function(nameof(AzureRefuseResponseSocket))]
    [Describe("GET /v1/responses, at Azure's path.", Status = 426, Returns = typeof(ErrorBody), NeedsKey = false)]
    public Task AzureRefuseResponseSocket(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/responses")] HttpRequest http
    ) => responses.RefuseSocket(http);

    [Function(nameof(AzureGetResponse))]
    [Describe("GET /v1/responses/{id}, at Azure's path.", Returns = typeof(ResponseObject), Query = ["stream", "starting_after"])]
    public Task AzureGetResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/responses/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Get(http, durable);

    [Function(nameof(AzureDeleteResponse))]
    [Describe("DELETE /v1/responses/{id}, at Azure's path.", Returns = typeof(DeletedResponse))]
    public Task AzureDeleteResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "openai/responses/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Delete(http, durable);

    [Function(nameof(AzureCancelResponse))]
    [Describe("POST /v1/responses/{id}/cancel, at Azure's path.", Returns = typeof(ResponseObject))]
    public Task AzureCancelResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/responses/{id}/cancel")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Cancel(http, durable);

    [Function(nameof(AzureListResponseInput))]
    [Describe("GET /v1/responses/{id}/input_items, at Azure's path.", Returns = typeof(ItemPage), Query = ["limit", "order", "after"])]
    public Task AzureListResponseInput(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/responses/{id}/input_items")] HttpRequest http
    ) => responses.ListInput(http);
}
