using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>Gathers the pieces of an answer into output items. A whole answer is a single piece.</summary>
internal sealed partial class ResponseOutput(ResponseId id, ToolNames names)
{
    private static readonly string[] InItems =
    [
        .. OwnFields.Message,
        "images",
        "annotations",
        MessageOrigin.Field,
        ResponsesOriginal.OutputField,
    ];

    private readonly List<OutputItem> _items = [];
    private readonly Dictionary<int, OutputItem> _calls = [];

    // What no item can hold, by the name of its list in a chat message.
    private readonly List<(string List, JsonElement Entry)> _unplaced = [];

    public IReadOnlyList<OutputItem> Items => _items;

    private void AddTranslated(Choice piece)
    {
        Append(OutputKind.Reasoning, ItemTypes.Reasoning, piece.Reasoning);
        Append(OutputKind.Text, ItemTypes.Message, piece.Text);
        var message = _items.FindLast(item => item.Kind == OutputKind.Text);
        message?.Logprobs.AddRange(piece.Source.Get("logprobs").Get("content").Items());
        foreach (var note in piece.SourceMessage.Get("annotations").Items())
        {
            if (message is { IsClosed: false } && note.Get("url_citation").IsObject())
            {
                message.Annotations.Add(note);
            }
            else
            {
                _unplaced.Add(("annotations", note));
            }
        }

        Append(OutputKind.Refusal, ItemTypes.Message, piece.Refusal);
        foreach (var image in piece.SourceMessage.Get("images").Items())
        {
            if (ContentPart.From(image) is { IsInline: true } picture)
            {
                Begin(new(OutputKind.Image, ItemTypes.Image, NextId(ItemTypes.Image))).Text.Append(picture.InlineData().Base64);
            }
            else
            {
                _unplaced.Add(("images", image));
            }
        }

        foreach (var (position, call) in piece.ToolCalls.Index())
        {
            if (!_calls.TryGetValue(call.Index ?? position, out var item))
            {
                var tool = _coming.Exists() ? new(ItemTypes.FunctionCall, call.Name ?? "") : names.Of(call.Name ?? "");
                item = Begin(new(OutputKind.Call, tool.ItemType, NextId(tool.ItemType)) { CallId = call.Id, Tool = tool });
                _calls[call.Index ?? position] = item;
            }

            item.Text.Append(call.Arguments);
        }
    }

    /// <summary>The one item of a compaction.</summary>
    public void AddSummary(Choice whole) => Append(OutputKind.Summary, ItemTypes.Compaction, whole.Text);

    /// <summary>The response once every piece of <paramref name="whole"/> has been added.</summary>
    /// <param name="writeRouter">Writes the field `router`.</param>
    public ResponseDocument Finish(ResponseDocument response, Reply whole, DateTimeOffset now, Action<Utf8JsonWriter> writeRouter)
    {
        var reason = whole.First.FinishReason switch
        {
            FinishReasons.Length => "max_output_tokens",
            FinishReasons.ContentFilter => "content_filter",
            _ => null,
        };
        var status = reason is null ? ResponseStatus.Completed : ResponseStatus.Incomplete;

        // Some clients take a finished response without a message for a failure, or ask again for ever.
        if (reason is null && _items.TrueForAll(item => item.Type == ItemTypes.Reasoning))
        {
            Begin(new(OutputKind.Text, ItemTypes.Message, NextId(ItemTypes.Message)));
        }

        return response with
        {
            Status = status,
            IncompleteReason = reason,
            CompletedAt = reason is null ? now : null,
            Output = CloseAll(status),
            Usage = whole.Usage,
            WriteMore = writer =>
            {
                WriteProviderFields(writer, whole);
                writeRouter(writer);
            },
        };
    }

    /// <param name="ending">The status of an item that the end of the answer may have cut.</param>
    public List<JsonElement> CloseAll(ResponseStatus ending) =>
        _items.ConvertAll(item =>
            item.Close(ending == ResponseStatus.Completed || item != _items[^1] && !item.MayGrow ? ResponseStatus.Completed : ending)
        );

    private void WriteProviderFields(Utf8JsonWriter writer, Reply whole)
    {
        var message = new ExtraFields().Copy(whole.First.SourceMessage, InItems);
        foreach (var list in _unplaced.GroupBy(entry => entry.List, entry => entry.Entry.Node()))
        {
            message.Set(list.Key, list.ToJsonArray());
        }

        var fields = new JsonObject
        {
            ["completion"] = ExtraFields.Others(whole.Source, [.. OwnFields.Completion, "service_tier"]).Node(),
            ["choice"] = ExtraFields.Others(whole.First.Source, [.. OwnFields.Choice, "logprobs"]).Node(),
            ["message"] = message.Take().Node(),
        };
        if (fields.OrNullIfEmpty() is not null)
        {
            writer.Write("provider_fields", fields);
        }
    }

    private void Append(OutputKind kind, string type, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            (_items is [.., var last] && last.Kind == kind && !IsComing(type) ? last : Begin(new(kind, type, NextId(type)))).Text.Append(
                text
            );
        }
    }

    private string NextId(string type) => id.Item(type, _items.Count) + (IsComing(type) ? _coming.Get("id").Text() : "");

    private OutputItem Begin(OutputItem item)
    {
        if (IsComing(item.Type))
        {
            (item.Own, _coming) = (_coming, default);
        }

        _items.Add(item);
        return item;
    }
}
