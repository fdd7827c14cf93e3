using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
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
        AnswerAsync(
            http,
            RequestReader.ReadChat,
            static (writer, context, answer) =>
                writer.WriteCompletion(answer.Reply, Responder.CompletionId(context), context.StartedAt, answer.Routed.Model)
        );

    [Function(nameof(Embeddings))]
    [Describe(
        "OpenAI's embeddings. They fail over only to the same model elsewhere.",
        Body = typeof(EmbeddingBody),
        Returns = typeof(MediaResult)
    )]
    public Task Embeddings([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/embeddings")] HttpRequest http) =>
        AnswerAsync(
            http,
            EmbeddingRequest.Read,
            static (writer, _, answer) =>
            {
                var usage = answer.Reply.Usage!;
                writer.WriteString("object", "list");
                writer.WriteString("model", answer.Routed.Model);
                writer.Write("data", answer.Reply.Source.Get("data"));
                writer.Write(
                    "usage",
                    new
                    {
                        prompt_tokens = usage.Input,
                        total_tokens = usage.Total,
                        estimated = usage.Estimated ? true : (bool?)null,
                    }
                );
            }
        );

    [Function(nameof(Images))]
    [Describe("OpenAI's image generation.", Body = typeof(ImageBody), Returns = typeof(MediaResult))]
    public Task Images([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/images/generations")] HttpRequest http) =>
        AnswerAsync(
            http,
            ImageRequest.Read,
            static (writer, context, answer) =>
            {
                writer.WriteNumber("created", context.StartedAt.ToUnixTimeSeconds());
                writer.WriteOthers(answer.Reply.Source, "created", "router");
            }
        );

    [Function(nameof(ListModels))]
    [Describe("The models that this key may use, and auto.", Returns = typeof(Listing<ListedModel>))]
    public Task ListModels([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/models")] HttpRequest http) =>
        api.Keyed(http, async call => Response.Json(new Listing<ListedModel>([.. ModelsFor(call)])));

    [Function(nameof(GetModel))]
    [Describe("One model.", Returns = typeof(ListedModel))]
    public Task GetModel([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "v1/models/{id}")] HttpRequest http) =>
        api.Keyed(
            http,
            async call =>
                ModelsFor(call).FirstOrDefault(model => model.Id.Equals(call.Route("id"), StringComparison.OrdinalIgnoreCase)) is { } found
                    ? Response.Json(found)
                    : call.Config.UnknownModel(call.Route("id"))
        );

    private static IEnumerable<ListedModel> ModelsFor(Call call) =>
        call
            .Config.Models.Where(model => model.Config.Enabled && call.Caller.MayUse(model))
            .Select(model => new ListedModel(model.Id, "model", 0, model.Provider.Name, model.Kind, model.ContextWindow, model.Specialties))
            .Prepend(new(Model.Auto, "model", 0, "router", ModelKind.Chat, null, null));

    private Task AnswerAsync<T>(HttpRequest http, Func<JsonElement, Result<T>> read, Action<Utf8JsonWriter, RequestContext, Answer> write)
        where T : ModelRequest =>
        api.Keyed(
            http,
            async call =>
                !(await call.JsonAsync()).Then(read).TryGet(out var request, out var error)
                    ? error
                    : await responder.AnswerAsync(
                        call,
                        request,
                        (answer, now) =>
                            Wire.Write(
                                writer =>
                                {
                                    writer.WriteStartObject();
                                    write(writer, call.Context, answer);
                                    writer.WriteRouterField(call.Context, answer, now);
                                    writer.WriteEndObject();
                                },
                                2048 + answer.Reply.Source.Raw().Length
                            )
                    )
        );
}
