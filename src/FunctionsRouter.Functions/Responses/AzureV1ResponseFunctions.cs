using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Runs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>The Responses API under Azure OpenAI's `v1` path.</summary>
internal sealed class AzureV1ResponseFunctions(ResponseService responses)
{
    [Function(nameof(AzureV1CreateResponse))]
    [Describe(
        "POST /v1/responses, at Azure's path.",
        Body = typeof(ResponseBody),
        Returns = typeof(ResponseObject),
        Headers = [RunService.IdempotencyHeader, Credentials.ProviderKeyHeader]
    )]
    public Task AzureV1CreateResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/v1/responses")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Create(http, durable);

    [Function(nameof(AzureV1CompactResponse))]
    [Describe(
        "POST /v1/responses/compact, at Azure's path.",
        Body = typeof(ResponseBody),
        Returns = typeof(CompactedResponse),
        Headers = [Credentials.ProviderKeyHeader]
    )]
    public Task AzureV1CompactResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/v1/responses/compact")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Compact(http, durable);

    [Function(nameof(AzureV1RefuseResponseSocket))]
    [Describe("GET /v1/responses, at Azure's path.", Status = 426, Returns = typeof(ErrorBody), NeedsKey = false)]
    public Task AzureV1RefuseResponseSocket(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/v1/responses")] HttpRequest http
    ) => responses.RefuseSocket(http);

    [Function(nameof(AzureV1GetResponse))]
    [Describe("GET /v1/responses/{id}, at Azure's path.", Returns = typeof(ResponseObject), Query = ["stream", "starting_after"])]
    public Task AzureV1GetResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/v1/responses/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Get(http, durable);

    [Function(nameof(AzureV1DeleteResponse))]
    [Describe("DELETE /v1/responses/{id}, at Azure's path.", Returns = typeof(DeletedResponse))]
    public Task AzureV1DeleteResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "openai/v1/responses/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Delete(http, durable);

    [Function(nameof(AzureV1CancelResponse))]
    [Describe("POST /v1/responses/{id}/cancel, at Azure's path.", Returns = typeof(ResponseObject))]
    public Task AzureV1CancelResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/v1/responses/{id}/cancel")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Cancel(http, durable);

    [Function(nameof(AzureV1ListResponseInput))]
    [Describe("GET /v1/responses/{id}/input_items, at Azure's path.", Returns = typeof(ItemPage), Query = ["limit", "order", "after"])]
    public Task AzureV1ListResponseInput(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/v1/responses/{id}/input_items")] HttpRequest http
    ) => responses.ListInput(http);
}
