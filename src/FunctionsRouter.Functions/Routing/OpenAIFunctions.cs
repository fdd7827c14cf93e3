using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Formats;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Routing;

internal sealed record ListedModel(
    string Id,
    string Object,
    long Created,
    string OwnedBy,
    ModelKind Kind,
    int? ContextWindow,
    IReadOnlyList<string>? Specialties
);

/// <summary>OpenAI's routes, so that its clients work unchanged.</summary>
internal sealed class OpenAIFunctions(Api api, Responder responder)
{
    [Function(nameof(ChatCompletions))]
    [Describe(
        "OpenAI's chat completions. The model is auto or an id, and options go under `router`.",
        Body = typeof(ChatBody),
        Returns = typeof(ChatCompletion),
        Headers = [SessionHeaders.Own, Credentials.ProviderKeyHeader]
    )]
    public Task ChatCompletions([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/chat/completions")] HttpRequest http) =>
        api.Keyed(http, call => responder.AnswerAsync(call, new ChatFormat(call.Context)));

    [Function(nameof(Embeddings))]
    [Describe(
        "OpenAI's embeddings. They fail over only to the same model elsewhere.",
        Body = typeof(EmbeddingBody),
        Returns = typeof(MediaResult)
    )]
    public Task Embeddings([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/embeddings")] HttpRequest http) =>
        api.Keyed(http, call => responder.AnswerAsync(call, new EmbeddingsFormat(call.Context)));

    [Function(nameof(Images))]
    [Describe("OpenAI's image generation.", Body = typeof(ImageBody), Returns = typeof(MediaResult))]
    public Task Images([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/images/generations")] HttpRequest http) =>
        api.Keyed(http, call => responder.AnswerAsync(call, new ImagesFormat(call.Context)));

    [Function(nameof(ListModels))]
    [Describe("The models that this key may use, and auto.", Returns = typeof(Listing<ListedModel>))]
    public Task ListModels([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/models")] HttpRequest http) =>
        api.Keyed(http, async call => ListModelsFor(call));

    [Function(nameof(GetModel))]
    [Describe("One model.", Returns = typeof(ListedModel))]
    public Task GetModel([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/models/{id}")] HttpRequest http) =>
        api.Keyed(http, async call => FindModel(call));

    internal static Result<Response> ListModelsFor(Call call) => Response.Json(new Listing<ListedModel>([.. ModelsFor(call)]));

    internal static Result<Response> FindModel(Call call)
    {
        var id = call.Route("id");
        var found = ModelsFor(call).FirstOrDefault(model => model.Id.Equals(id, StringComparison.OrdinalIgnoreCase));
        found ??= call.Config.FindRoute(id) is { } route ? Listed(call, id, route.Models) : null;
        return found is null ? call.Config.UnknownModel(id) : Response.Json(found);
    }

    private static IEnumerable<ListedModel> RoutesFor(Call call) =>
        from route in call.Config.Settings.Routes
        where !route.Key.Contains('*') && call.Config.FindModel(route.Key) is null
        let listed = Listed(call, route.Key, route.Value.Models)
        where listed is not null
        select listed;

    /// <summary>Null if the key may use none of the route's or the pool's models.</summary>
    private static ListedModel? Listed(Call call, string name, IReadOnlyList<string>? models) =>
        (models?.SelectMany(call.Config.ModelsCalled) ?? call.Config.Models).FirstOrDefault(model =>
            model.Config.Enabled && call.Caller.MayUse(model)
        )
            is { } usable
            ? new(name, "model", 0, "router", usable.Kind, null, null)
            : null;

    private static IEnumerable<ListedModel> ModelsFor(Call call) =>
        call
            .Config.Models.Where(model => model.Config.Enabled && call.Caller.MayUse(model))
            .Select(model => new ListedModel(model.Id, "model", 0, model.Provider.Name, model.Kind, model.ContextWindow, model.Specialties))
            .Concat(call.Config.Pools.Select(pool => Listed(call, pool, [pool])).OfType<ListedModel>())
            .Concat(RoutesFor(call))
            .Prepend(new(Model.Auto, "model", 0, "router", ModelKind.Chat, null, null));
}
