using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Responses;

/// <summary>
/// Takes in the items of a model behind the Responses API. Text, reasoning and calls grow as those of any model do,
/// and gain that item's other fields. Anything else is kept whole.
/// </summary>
internal sealed partial class ResponseOutput
{
    /// <summary>The item that has been announced, and that the next piece of its type begins.</summary>
    private JsonElement _coming;

    public void Add(Reply piece)
    {
        var choice = piece.First;
        var own = choice.SourceMessage.Get(ResponsesOriginal.OutputField).Items().ToList();
        if (own.Count > 0 && _items.Count == 0 && !piece.NativeEvent.Exists())
        {
            AddAll(own, choice.Text ?? "");
            return;
        }

        if (piece.NativeEvent.Get("type").Is("response.output_item.added"))
        {
            _coming = piece.NativeEvent.Get("item");
        }

        AddTranslated(choice);
        own.ForEach(End);
    }

    // The router may have mended the text, or joined it to another model's.
    private void AddAll(List<JsonElement> own, string text)
    {
        var messages = own.FindAll(item => item.Get("type").Is(ItemTypes.Message));
        var isChanged = string.Concat(messages.Select(ItemContent.Text)) != text;
        foreach (var item in own)
        {
            _coming = item;
            if (item.Get("type").Is(ItemTypes.Reasoning))
            {
                AddTranslated(new() { Reasoning = ItemContent.Thoughts(item) });
            }
            else if (item.Get("type").Is(ItemTypes.Message))
            {
                var logprobs = RouterJson.Element(new { logprobs = new { content = ItemContent.Logprobs(item) } });
                AddTranslated(
                    new()
                    {
                        Text = isChanged ? text : ItemContent.Text(item),
                        Refusal = ItemContent.Refusal(item),
                        Source = logprobs,
                    }
                );
                text = "";
            }

            End(item);
        }

        AddTranslated(new() { Text = text });
    }

    private void End(JsonElement item)
    {
        var (ownId, type) = (item.Get("id").ToString(), item.Get("type").ToString());
        if (_items.FindLast(begun => begun.Own.Get("id").Is(ownId)) is { } earlier && !_coming.Get("id").Is(ownId))
        {
            earlier.Own = item;
        }
        else if (
            type != ItemTypes.Message
            && (type != ItemTypes.FunctionCall || !_items.Exists(begun => begun.CallId == item.Get("call_id").ToString()))
        )
        {
            _coming = item;
            Begin(new(OutputKind.Whole, type, NextId(type)));
        }

        _coming = _coming.Get("id").Is(ownId) ? default : _coming;
    }

    private bool IsComing(string type) => _coming.Get("type").Is(type);
}
