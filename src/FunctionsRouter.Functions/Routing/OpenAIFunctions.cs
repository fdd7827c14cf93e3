using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Functions.Description;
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
        Headers = [Credentials.ProviderKeyHeader]
    )]
    public Task ChatCompletions([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/chat/completions")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, RequestReader.ReadChat, WriteCompletion));

    [Function(nameof(Embeddings))]
    [Describe(
        "OpenAI's embeddings. They fail over only to the same model elsewhere.",
        Body = typeof(EmbeddingBody),
        Returns = typeof(MediaResult)
    )]
    public Task Embeddings([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/embeddings")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, EmbeddingRequest.Read, WriteEmbeddings));

    [Function(nameof(Images))]
    [Describe("OpenAI's image generation.", Body = typeof(ImageBody), Returns = typeof(MediaResult))]
    public Task Images([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/images/generations")] HttpRequest http) =>
        api.Keyed(http, call => AnswerAsync(call, ImageRequest.Read, WriteImages));

    [Function(nameof(ListModels))]
    [Describe("The models that this key may use, and auto.", Returns = typeof(Listing<ListedModel>))]
    public Task ListModels([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/models")] HttpRequest http) =>
        api.Keyed(http, async call => Response.Json(new Listing<ListedModel>([.. ModelsFor(call)])));

    [Function(nameof(GetModel))]
    [Describe("One model.", Returns = typeof(ListedModel))]
    public Task GetModel([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/models/{id}")] HttpRequest http) =>
        api.Keyed(http, async call => FindModel(call));

    private static Result<Response> FindModel(Call call)
    {
        var id = call.Route("id");
        var found = ModelsFor(call).FirstOrDefault(model => model.Id.Equals(id, StringComparison.OrdinalIgnoreCase));
        return found is null ? call.Config.UnknownModel(id) : Response.Json(found);
    }

    private static IEnumerable<ListedModel> ModelsFor(Call call) =>
        call
            .Config.Models.Where(model => model.Config.Enabled && call.Caller.MayUse(model))
            .Select(model => new ListedModel(model.Id, "model", 0, model.Provider.Name, model.Kind, model.ContextWindow, model.Specialties))
            .Prepend(new(Model.Auto, "model", 0, "router", ModelKind.Chat, null, null));

    private async Task<Result<Response>> AnswerAsync<T>(
        Call call,
        Func<JsonElement, Result<T>> read,
        Action<Utf8JsonWriter, RequestContext, Answer> write
    )
        where T : ModelRequest
    {
        if (!(await call.JsonAsync()).Then(read).TryGet(out var request, out var error))
        {
            return error;
        }

        return await responder.AnswerAsync(
            call,
            request with
            {
                Headers = ProviderHeaders.Of(call.Request),
            },
            (answer, now) => Render(call.Context, answer, now, write)
        );
    }

    private static ReadOnlyMemory<byte> Render(
        RequestContext context,
        Answer answer,
        DateTimeOffset now,
        Action<Utf8JsonWriter, RequestContext, Answer> write
    ) =>
        RouterJson.Write(
            writer =>
            {
                writer.WriteStartObject();
                write(writer, context, answer);
                writer.WriteRouterField(context, answer, now);
                writer.WriteEndObject();
            },
            sizeHint: 2048 + answer.Reply.Source.Raw().Length
        );

    private static void WriteCompletion(Utf8JsonWriter writer, RequestContext context, Answer answer) =>
        writer.WriteCompletion(answer.Reply, Responder.CompletionId(context), context.StartedAt, answer.Routed.Model);

    private static void WriteEmbeddings(Utf8JsonWriter writer, RequestContext context, Answer answer)
    {
        var used = answer.Reply.Usage!;
        var usage = new
        {
            prompt_tokens = used.Input,
            total_tokens = used.Total,
            estimated = used.Estimated ? true : (bool?)null,
        };
        writer.WriteString("object", "list");
        writer.WriteString("model", answer.Routed.Model);
        writer.Write("data", answer.Reply.Source.Get("data"));
        writer.Write("usage", usage);
        writer.WriteOthers(answer.Reply.Source, "object", "model", "data", "usage", "router");
    }

    private static void WriteImages(Utf8JsonWriter writer, RequestContext context, Answer answer)
    {
        writer.WriteNumber("created", context.StartedAt.ToUnixTimeSeconds());
        writer.WriteOthers(answer.Reply.Source, "created", "router");
    }
}
