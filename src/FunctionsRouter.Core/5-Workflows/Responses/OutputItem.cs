using System.Text;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Responses;

internal enum OutputKind
{
    Text,
    Refusal,
    Reasoning,
    Call,
    Image,
    Summary,

    /// <summary>A model's own item that comes in one piece, such as the record of a hosted call.</summary>
    Whole,
}

/// <summary>One item of a response's output, as far as it has come. A message has a single part.</summary>
internal sealed class OutputItem(OutputKind kind, string type, string id)
{
    private JsonElement _closed;

    public OutputKind Kind => kind;

    public string Type => type;

    public string Id => id;

    /// <summary>Its text, its arguments, or its picture's data.</summary>
    public StringBuilder Text { get; } = new();

    public List<JsonElement> Annotations => field ??= [];

    public List<JsonElement> Logprobs => field ??= [];

    public string? CallId { get; init; }

    public CallerTool? Tool { get; init; }
    public bool IsClosed => _closed.Exists();

    /// <summary>The item as a model behind the Responses API gave it.</summary>
    public JsonElement Own { get; set; }

    /// <summary>Providers may send the pieces of several calls in turn, so a call is whole only once its arguments are.</summary>
    public bool MayGrow => kind == OutputKind.Call && (Text is not [.., '}'] || !JsonText.ParseOrNothing(Text.ToString()).IsObject());

    /// <summary>Fixes the item. What a caller has been sent as done is what is stored.</summary>
    public JsonElement Close(ResponseStatus status = ResponseStatus.Completed) => IsClosed ? _closed : _closed = ToJson(status);

    public JsonElement ToJson(ResponseStatus status)
    {
        if (kind == OutputKind.Whole)
        {
            var whole = Own.Editable();
            whole["id"] = id;
            return RouterJson.Element(whole);
        }

        var text = Text.ToString();
        var item = kind switch
        {
            OutputKind.Text => Message(
                new()
                {
                    ["type"] = "output_text",
                    ["text"] = text,
                    ["annotations"] = Own.Exists()
                        ? ItemContent.Annotations(Own).Select(note => note.Node()).ToJsonArray()
                        : Annotations.Select(Annotation).ToJsonArray(),
                    ["logprobs"] = Logprobs.Select(token => Logprob(token, isTop: false)).ToJsonArray(),
                }
            ),
            OutputKind.Refusal => Message(new() { ["type"] = "refusal", ["refusal"] = text }),
            OutputKind.Reasoning => new() { ["summary"] = new JsonArray(new JsonObject { ["type"] = "summary_text", ["text"] = text }) },
            OutputKind.Image => new() { ["result"] = text },
            OutputKind.Summary => new() { ["encrypted_content"] = Compaction.Content(text) },
            _ => Call(text),
        };
        item.Insert(0, "id", id);
        item.Insert(1, "type", type);
        foreach (var field in Own.Fields().Where(field => !field.NameEquals("content")))
        {
            item.TryAdd(field.Name, field.Value.Node());
        }

        item["status"] = RouterJson.Name(
            kind == OutputKind.Image && status == ResponseStatus.Incomplete ? ResponseStatus.Completed : status
        );
        return RouterJson.Element(item);
    }

    public static JsonObject Logprob(JsonElement token, bool isTop)
    {
        var entry = token.Editable();
        entry["bytes"] ??= new JsonArray();
        if (!isTop)
        {
            entry["top_logprobs"] = token.Get("top_logprobs").Items().Select(other => Logprob(other, isTop: true)).ToJsonArray();
        }

        return entry;
    }

    private static JsonObject Message(JsonObject part) => new() { ["role"] = "assistant", ["content"] = new JsonArray(part) };

    private static JsonObject Annotation(JsonElement annotation)
    {
        var link = annotation.Get("url_citation").Editable();
        link["type"] = "url_citation";
        link["title"] ??= "";
        link["start_index"] ??= 0;
        link["end_index"] ??= 0;
        return link;
    }

    // A model may give the one argument another name.
    private static string FreeText(string arguments)
    {
        var json = JsonText.ParseOrNothing(arguments);
        var only = json.IsObject() && json.GetPropertyCount() == 1 ? json.Fields().Single().Value : default;
        return json.Get("input").Or(only).Text() ?? arguments;
    }

    private JsonObject Call(string arguments)
    {
        if (type == ItemTypes.SearchCall)
        {
            return new()
            {
                ["call_id"] = CallId,
                ["execution"] = "client",
                ["arguments"] = JsonText.ParseOrNothing(arguments).Editable(),
            };
        }

        var call = new JsonObject
        {
            ["call_id"] = CallId,
            ["name"] = Tool!.Name,
            ["namespace"] = Tool.Namespace,
        }.Trimmed();
        call[type == ItemTypes.CustomCall ? "input" : "arguments"] = type == ItemTypes.CustomCall ? FreeText(arguments) : arguments;
        return call;
    }
}
