using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <summary>Reads request bodies: the router's own fields are taken out, and the rest is left for the provider.</summary>
internal static class RequestReader
{
    /// <summary>The body of /v1/chat/completions, with options under `router`.</summary>
    public static Result<ChatRequest> ReadChat(JsonElement body) => Split(body, optionsAtTop: false).Then(ToChat);

    /// <summary>The body of /v1/route and of runs: `query` or `messages`, with options at the top level.</summary>
    public static Result<ChatRequest> ReadRoute(JsonElement body) => Split(body, optionsAtTop: true).Then(RouteToChat);

    /// <summary>A request that was admitted earlier, perhaps by an earlier release. It is not checked again, so that stricter rules cannot fail a run in flight.</summary>
    public static ChatRequest ReadAdmitted(Fields fields)
    {
        var documents = Expanded(fields).Take("documents");
        return AnswerFormat.AttachAdmitted(Unchecked(fields)) with { Documents = DocumentSource.ReadAdmitted(documents) };
    }

    /// <summary>The fields of what <see cref="ChatRequest.WriteTo"/> wrote. A parameter stays one, even if an option has been given its name since.</summary>
    public static Fields SplitWritten(JsonElement body)
    {
        var rest = body.Fields()
            .Where(field => field.Name is not ("model" or "router"))
            .ToDictionary(field => field.Name, field => field.Value);
        return new(body.Get("model").Text()!, body.Get("router").Deserialize<RouteOptions>(RouterJson.Options)!, rest);
    }

    public static Result<Fields> Split(JsonElement body, bool optionsAtTop)
    {
        if (!body.IsObject())
        {
            return RouterError.Invalid("The body must be a JSON object.");
        }

        var rest = new Dictionary<string, JsonElement>();
        JsonObject? options = body.Get("router").IsObject() ? body.Get("router").Editable() : null;
        foreach (var field in body.EnumerateObject())
        {
            var name = field.Name;
            if (optionsAtTop && OptionNames.Contains(name))
            {
                options ??= [];
                options[name] = field.Value.Node();
            }
            else if (OptionNames.Mistaken(name, optionsAtTop) is { } mistake)
            {
                return mistake;
            }
            else
            {
                rest[name] = field.Value;
            }
        }

        if (rest.Remove("router", out var router) && router.Exists() && !router.IsObject())
        {
            return RouterError.Invalid("'router' must be an object of options.", "router");
        }

        if (rest.Remove("model", out var model) && model.Exists() && !model.IsText())
        {
            return RouterError.Invalid("'model' must be text: 'auto' or a model's id.", "model");
        }

        var read = options is null
            ? RouteOptions.None
            : ShapeReader.Read<RouteOptions>(RouterJson.Element(options), optionsAtTop ? "" : "router");
        return read.Then<Fields>(value => new Fields(model.Text() is { Length: > 0 } name ? name : Model.Auto, value, rest));
    }

    public static Result<ChatRequest> RouteToChat(Fields fields)
    {
        var query = fields.Rest.GetValueOrDefault("query");
        if (query.Exists() && query.LacksText())
        {
            return RouterError.Invalid(query.IsText() ? "'query' is empty. Send the prompt in it." : "'query' must be text.", "query");
        }

        if (query.Exists() && fields.Rest.GetValueOrDefault("messages").Exists())
        {
            return RouterError.Invalid("Send either 'query' or 'messages', not both.", "query");
        }

        var documents = Expanded(fields).Take("documents");
        return fields.Rest.ContainsKey("messages")
            ? ToChat(fields).Then(request => DocumentSource.AddTo(request, documents))
            : RouterError.Invalid("The prompt is missing. Send 'query' or 'messages'.", "query");
    }

    /// <summary>Turns the short forms of /v1/route into OpenAI's, in place.</summary>
    private static Fields Expanded(Fields fields)
    {
        if (fields.Take("query") is var query && query.Exists())
        {
            fields.Rest["messages"] = JsonSplicing.Between("""[{"role":"user","content":"""u8, query, "}]"u8);
        }

        if (fields.Take("response_format") is var format && format.Exists())
        {
            fields.Rest["response_format"] = AnswerFormat.Expand(format);
        }

        return fields;
    }

    public static Result<ChatRequest> ToChat(Fields fields)
    {
        var stream = fields.Rest.GetValueOrDefault("stream");
        if (stream.Exists() && stream.ValueKind is not (JsonValueKind.True or JsonValueKind.False))
        {
            return RouterError.Invalid("'stream' must be true or false.", "stream");
        }

        var request = Unchecked(fields);
        return RequestChecks.FirstFault(request) is { } fault
            ? RouterError.FromFaults(ErrorCode.InvalidRequest, [fault])
            : AnswerFormat.Attach(request);
    }

    private static ChatRequest Unchecked(Fields fields) =>
        new([.. fields.Take("messages").Items().Select(json => new Message(json))])
        {
            Model = fields.Model,
            Options = fields.Options,
            Parameters = fields.Rest,
            Stream = fields.Take("stream").IsTrue(),
            IncludeUsage = fields.Take("stream_options").Get("include_usage").IsTrue(),
        };

    internal sealed record Fields(string Model, RouteOptions Options, Dictionary<string, JsonElement> Rest)
    {
        public JsonElement Take(string name) => Rest.Remove(name, out var value) ? value : default;
    }
}
