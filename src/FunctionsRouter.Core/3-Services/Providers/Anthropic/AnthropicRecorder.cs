using System.Text;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads an answer as <see cref="AnthropicReader"/> does, and keeps Claude's own events and message beside it, for a caller who speaks that format.</summary>
internal sealed class AnthropicRecorder
{
    private readonly AnthropicReader _reader = new();
    private readonly SortedDictionary<int, Block> _blocks = [];
    private JsonElement _start;

    public Reply Read(JsonElement json)
    {
        var reply = _reader.Read(json);
        if (reply.First.FinishReason == FinishReasons.ContentFilter)
        {
            // In this format a refusal is an answer with its own stop reason, and no error.
            reply = reply with
            {
                Choices = [reply.First with { Refusal = "The model declined to answer." }],
            };
        }

        var index = json.Get("index").Count() ?? 0;
        switch (json.Get("type").Text())
        {
            case "message_start":
                _start = json.Get("message");
                break;
            case "content_block_start":
                _blocks[index] = new(json.Get("content_block").Editable());
                break;
            case "content_block_delta":
                _blocks.GetValueOrDefault(index)?.Add(json.Get("delta"));
                break;
            case "message_delta":
                return reply with { NativeEvent = json, NativeMessage = Joined(json) };
            case var _ when json.Get("content").IsArray():
                return reply with { NativeMessage = json };
            case null or "message_stop":
                return reply;
        }

        return reply with
        {
            NativeEvent = json,
        };
    }

    private JsonElement Joined(JsonElement ending)
    {
        var message = _start.Editable();
        var usage = _start.Get("usage").Editable();
        foreach (var field in ending.Fields().Where(field => !field.IsAmong("type", "delta")).Concat(ending.Get("delta").Fields()))
        {
            message[field.Name] = field.Value.Node();
        }

        foreach (var field in ending.Get("usage").Fields().Where(field => field.Value.Exists()))
        {
            usage[field.Name] = field.Value.Node();
        }

        message["usage"] = usage;
        message["content"] = _blocks.Values.Select(block => block.Joined()).ToJsonArray();
        return RouterJson.Element(message);
    }

    private sealed class Block(JsonObject json)
    {
        private readonly Dictionary<string, StringBuilder> _texts = [];

        public void Add(JsonElement delta)
        {
            foreach (var field in delta.Fields().Where(field => !field.NameEquals("type")))
            {
                if (field.Value.Text() is { } text)
                {
                    if (!_texts.TryGetValue(field.Name, out var joined))
                    {
                        _texts[field.Name] = joined = new(json[field.Name]?.ToString());
                    }

                    joined.Append(text);
                }
                else if (field.NameEquals("citation"))
                {
                    ((json["citations"] ??= new JsonArray()) as JsonArray)?.Add(field.Value.Node());
                }
                else
                {
                    json[field.Name] = field.Value.Node();
                }
            }
        }

        public JsonNode Joined()
        {
            foreach (var (name, text) in _texts)
            {
                if (name != "partial_json")
                {
                    json[name] = text.ToString();
                }
                else if (JsonText.ParseOrNothing(text.ToString()).Node() is { } input)
                {
                    json["input"] = input;
                }
            }

            // A stream may have several endings, and a node can stand in only one message.
            return json.DeepClone();
        }
    }
}
