using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using FunctionsRouter.Functions.Runs;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>OpenAI's Responses API.</summary>
internal sealed class ResponseFunctions(ResponseService responses)
{
    [Function(nameof(CreateResponse))]
    [Describe(
        "OpenAI's Responses. The model is auto or an id, and options go under `router`.",
        Body = typeof(ResponseBody),
        Returns = typeof(ResponseObject),
        Headers = [RunService.IdempotencyHeader, Credentials.ProviderKeyHeader]
    )]
    public Task CreateResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/responses")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Create(http, durable);

    [Function(nameof(CompactResponse))]
    [Describe(
        "Summarizes a conversation, as items to send in its place.",
        Body = typeof(ResponseBody),
        Returns = typeof(CompactedResponse),
        Headers = [Credentials.ProviderKeyHeader]
    )]
    public Task CompactResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/responses/compact")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Compact(http, durable);

    [Function(nameof(RefuseResponseSocket))]
    [Describe("Refuses a WebSocket, so that a client turns to HTTP.", Status = 426, Returns = typeof(ErrorBody), NeedsKey = false)]
    public Task RefuseResponseSocket([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/responses")] HttpRequest http) =>
        responses.RefuseSocket(http);

    [Function(nameof(GetResponse))]
    [Describe(
        "A stored response. One in the background can also be streamed.",
        Returns = typeof(ResponseObject),
        Query = ["stream", "starting_after"]
    )]
    public Task GetResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/responses/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Get(http, durable);

    [Function(nameof(DeleteResponse))]
    [Describe("Deletes a stored response, and stops its run.", Returns = typeof(DeletedResponse))]
    public Task DeleteResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "delete", Route = "v1/responses/{id}")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Delete(http, durable);

    [Function(nameof(CancelResponse))]
    [Describe("Stops a background response. One that has finished is given as it is.", Returns = typeof(ResponseObject))]
    public Task CancelResponse(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/responses/{id}/cancel")] HttpRequest http,
        [DurableClient] DurableTaskClient durable
    ) => responses.Cancel(http, durable);

    [Function(nameof(ListResponseInput))]
    [Describe(
        "The items that a response was given, with those of earlier turns.",
        Returns = typeof(ItemPage),
        Query = ["limit", "order", "after"]
    )]
    public Task ListResponseInput(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/responses/{id}/input_items")] HttpRequest http
    ) => responses.ListInput(http);
}
