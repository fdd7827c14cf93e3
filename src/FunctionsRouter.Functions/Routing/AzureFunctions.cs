using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Routing;

/// <summary>
/// OpenAI's routes under Azure OpenAI's paths, with any `api-version` or none.
/// Some clients leave out `/v1` on hosts outside Azure, so each is served both with and without it.
/// </summary>
internal sealed class AzureFunctions(Api api, Responder responder)
{
    [Function(nameof(AzureDeploymentChat))]
    [Describe("As /v1/chat/completions. The path names the model.", Body = typeof(ChatBody), Returns = typeof(ChatCompletion))]
    public Task AzureDeploymentChat(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/deployments/{model}/chat/completions")] HttpRequest http
    ) => api.Keyed(http, call => AnswerAsync(call, new ChatFormat(call.Context)));

    [Function(nameof(AzureV1Chat))]
    [Describe("As /v1/chat/completions.", Body = typeof(ChatBody), Returns = typeof(ChatCompletion))]
    public Task AzureV1Chat([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/v1/chat/completions")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, new ChatFormat(call.Context)));

    [Function(nameof(AzureChat))]
    [Describe("As /v1/chat/completions.", Body = typeof(ChatBody), Returns = typeof(ChatCompletion))]
    public Task AzureChat([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/chat/completions")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, new ChatFormat(call.Context)));

    [Function(nameof(AzureDeploymentEmbeddings))]
    [Describe("As /v1/embeddings. The path names the model.", Body = typeof(EmbeddingBody), Returns = typeof(MediaResult))]
    public Task AzureDeploymentEmbeddings(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/deployments/{model}/embeddings")] HttpRequest http
    ) => api.Keyed(http, call => AnswerAsync(call, new EmbeddingsFormat(call.Context)));

    [Function(nameof(AzureV1Embeddings))]
    [Describe("As /v1/embeddings.", Body = typeof(EmbeddingBody), Returns = typeof(MediaResult))]
    public Task AzureV1Embeddings([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/v1/embeddings")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, new EmbeddingsFormat(call.Context)));

    [Function(nameof(AzureEmbeddings))]
    [Describe("As /v1/embeddings.", Body = typeof(EmbeddingBody), Returns = typeof(MediaResult))]
    public Task AzureEmbeddings([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/embeddings")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, new EmbeddingsFormat(call.Context)));

    [Function(nameof(AzureDeploymentImages))]
    [Describe("As /v1/images/generations. The path names the model.", Body = typeof(ImageBody), Returns = typeof(MediaResult))]
    public Task AzureDeploymentImages(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/deployments/{model}/images/generations")] HttpRequest http
    ) => api.Keyed(http, call => AnswerAsync(call, new ImagesFormat(call.Context)));

    [Function(nameof(AzureV1Images))]
    [Describe("As /v1/images/generations.", Body = typeof(ImageBody), Returns = typeof(MediaResult))]
    public Task AzureV1Images(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/v1/images/generations")] HttpRequest http
    ) => api.Keyed(http, call => AnswerAsync(call, new ImagesFormat(call.Context)));

    [Function(nameof(AzureImages))]
    [Describe("As /v1/images/generations.", Body = typeof(ImageBody), Returns = typeof(MediaResult))]
    public Task AzureImages([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "openai/images/generations")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, new ImagesFormat(call.Context)));

    [Function(nameof(AzureV1ListModels))]
    [Describe("As /v1/models.", Returns = typeof(Listing<ListedModel>))]
    public Task AzureV1ListModels([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/v1/models")] HttpRequest http) =>
        api.Keyed(http, async call => OpenAIFunctions.ListModelsFor(call));

    [Function(nameof(AzureV1GetModel))]
    [Describe("As /v1/models/{id}.", Returns = typeof(ListedModel))]
    public Task AzureV1GetModel([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/v1/models/{id}")] HttpRequest http) =>
        api.Keyed(http, async call => OpenAIFunctions.FindModel(call));

    [Function(nameof(AzureListModels))]
    [Describe("As /v1/models.", Returns = typeof(Listing<ListedModel>))]
    public Task AzureListModels([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/models")] HttpRequest http) =>
        api.Keyed(http, async call => OpenAIFunctions.ListModelsFor(call));

    [Function(nameof(AzureGetModel))]
    [Describe("As /v1/models/{id}.", Returns = typeof(ListedModel))]
    public Task AzureGetModel([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openai/models/{id}")] HttpRequest http) =>
        api.Keyed(http, async call => OpenAIFunctions.FindModel(call));

    // A deployment in the path names the model, whatever the body says.
    private Task<Result<Response>> AnswerAsync(Call call, IApiFormat format) =>
        responder.AnswerAsync(call, format, call.Route("model") is { Length: > 0 } deployment ? deployment : null);
}
