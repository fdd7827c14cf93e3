using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Reads one response, whole or event by event. A finished item gives whatever its deltas have not.</summary>
/// <param name="keepsItems">The caller speaks this format, and is given the items themselves beside their translation.</param>
internal sealed class OutputReader(ItemSeal seal, ToolFees fees, bool keepsItems)
{
    private readonly Dictionary<int, Progress> _items = [];
    private readonly ExtraFields _fields = new();
    private readonly List<JsonNode?> _beforeCall = [];
    private int _textLength;
    private (int Item, int Part)? _thought;
    private bool _hasReasoned;
    private string? _phase;
    private decimal _fees;

    private TokenUsage? FeesSoFar => _fees > 0 ? new(0, 0) { ToolFeesUsd = _fees } : null;

    public Reply Read(JsonElement json)
    {
        var index = json.Get("output_index").Count() ?? 0;
        var delta = json.Get("delta").Text();
        return json.Get("type").Text() switch
        {
            "response.output_item.added" => WithItem(json, item => Begin(index, item)),
            "response.output_item.done" => WithItem(json, item => WithFields(End(index, item), keepsItems ? [item] : [])),
            "response.output_text.delta" => Reply.Of(Say(At(index), delta) with { Source = Logprobs(json.Get("logprobs").Items()) }),
            "response.refusal.delta" => Reply.Of(new() { Refusal = At(index).Took(delta) }),
            "response.reasoning_summary_text.delta" or "response.reasoning_text.delta" => Reply.Of(
                new() { Reasoning = Think(index, json.Get("summary_index").Or(json.Get("content_index")).Count() ?? 0, delta) }
            ),
            "response.function_call_arguments.delta" when At(index).IsCallOpen => Reply.Of(
                new() { ToolCalls = [new(index, null, null, At(index).Took(delta))] }
            ),
            "response.completed" or "response.incomplete" or "response.failed" => Finish(
                json.Get("response"),
                json.Get("type").ToString()["response.".Length..]
            ),
            "error" => new() { Failure = ResponseEnding.Failure(json.Get("error").Or(json)), Usage = FeesSoFar },
            null => Finish(json, json.Get("status").Text() ?? (json.Get("output").IsArray() ? "completed" : null)),
            _ => Reply.Nothing,
        };
    }

    private static JsonElement Logprobs(IEnumerable<JsonElement> tokens) =>
        tokens.ToList() is [_, ..] list
            ? RouterJson.Element(new { logprobs = new { content = list, refusal = Array.Empty<int>() } })
            : default;

    private Reply WithItem(JsonElement json, Func<JsonElement, Choice> read)
    {
        var item = seal.Seal(json.Get("item"));
        var choice = read(item);
        return Reply.Of(choice, FeesSoFar) with
        {
            NativeEvent = keepsItems ? RouterJson.Element(new { type = json.Get("type"), item }) : default,
        };
    }

    private Choice WithFields(Choice choice, List<JsonElement> items) =>
        choice with
        {
            SourceMessage = _fields
                .Set(ResponsesOriginal.OutputField, items.Count == 0 ? null : items.Select(item => item.Node()).ToJsonArray())
                .Take(),
        };

    private Reply Finish(JsonElement response, string? status)
    {
        var unread = response
            .Get("output")
            .Items()
            .Index()
            .Where(entry => !At(entry.Index).IsDone)
            .Select(entry => (entry.Index, Item: seal.Seal(entry.Item)))
            .ToList();
        var pieces = unread.ConvertAll(entry => End(entry.Index, entry.Item));
        var usage = ResponseEnding.Usage(response) is { } reported ? reported with { ToolFeesUsd = _fees } : FeesSoFar;
        if (ResponseEnding.FinishReason(response, status) is not { } finish)
        {
            return new() { Failure = ResponseEnding.Failure(response.Get("error")), Usage = usage };
        }

        _fields.Set("phase", keepsItems ? null : _phase);
        var choice = new Choice
        {
            Text = string.Concat(pieces.Select(piece => piece.Text)),
            Reasoning = string.Concat(pieces.Select(piece => piece.Reasoning)),
            Refusal = string.Concat(pieces.Select(piece => piece.Refusal)),
            ToolCalls = [.. pieces.SelectMany(piece => piece.ToolCalls)],
            Source = Logprobs(pieces.SelectMany(piece => piece.Source.Get("logprobs").Get("content").Items())),
            FinishReason = finish,
        };
        return Reply.Of(WithFields(choice, keepsItems ? unread.ConvertAll(entry => entry.Item) : []), usage) with
        {
            Source = ResponseEnding.OtherFields(response),
        };
    }

    // A hosted call is charged when it begins, since the stream may break before it ends.
    private Choice Begin(int index, JsonElement item)
    {
        var progress = At(index);
        if (progress.HasBegun)
        {
            return new();
        }

        progress.HasBegun = true;
        _fees += fees.Of(item.Get("type").ToString());
        if (!item.Get("type").Is("function_call"))
        {
            return new();
        }

        progress.IsCallOpen = true;
        var state =
            keepsItems || _beforeCall.Count == 0 && !_hasReasoned
                ? null
                : new JsonObject { ["id"] = item.Get("id").Node(), ["before"] = _beforeCall.ToJsonArray() };
        _beforeCall.Clear();
        return new()
        {
            ToolCalls = [new(index, item.Get("call_id").Text(), item.Get("name").Text(), "") { ProviderState = state?.ToJsonString() }],
        };
    }

    private Choice End(int index, JsonElement item)
    {
        var (opening, progress) = (Begin(index, item), At(index));
        progress.IsDone = true;
        switch (item.Get("type").Text())
        {
            case "message":
                return EndMessage(progress, item);
            case "reasoning":
                if (item.Get(ItemSeal.Content).IsText())
                {
                    _hasReasoned = true;
                    _beforeCall.Add(item.Node());
                }

                return new() { Reasoning = progress.Length > 0 ? null : Think(index, 0, ItemContent.Thoughts(item)) };
            case "function_call":
                var rest = progress.Rest(item.Get("arguments").ToString());
                return new()
                {
                    ToolCalls = [opening.ToolCalls is [var call] ? call with { Arguments = rest } : new(index, null, null, rest)],
                };
            default:
                if (!keepsItems)
                {
                    _fields.AddBlock(item.Node());
                }

                return new();
        }
    }

    private Choice EndMessage(Progress progress, JsonElement item)
    {
        var (text, isNew) = (ItemContent.Text(item), progress.Length == 0);
        var refusal = isNew ? ItemContent.Refusal(item) : null;
        var choice = Say(progress, progress.Rest(text));
        _phase = item.Get("phase").Text() ?? _phase;
        _beforeCall.Add(new JsonObject { ["id"] = item.Get("id").Node(), ["phase"] = item.Get("phase").Node() });
        foreach (var note in ItemContent.Annotations(item, _textLength - text.Length))
        {
            if (note.Get("type").Is("url_citation"))
            {
                _fields.AddLink(
                    note.Get("url").Text(),
                    note.Get("title").Text(),
                    note.Get("start_index").Count() ?? 0,
                    note.Get("end_index").Count() ?? 0
                );
            }
            else if (!keepsItems)
            {
                _fields.AddCitation(note.Node());
            }
        }

        return choice with
        {
            Refusal = refusal,
            Source = isNew ? Logprobs(ItemContent.Logprobs(item)) : default,
        };
    }

    private Choice Say(Progress progress, string? text)
    {
        _textLength += text?.Length ?? 0;
        return new() { Text = progress.Took(text) };
    }

    // A Responses caller gets each item apart, and a chat caller one text.
    private string? Think(int index, int part, string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        var isApart = _thought is { } last && last != (index, part) && (last.Item == index || !keepsItems);
        _thought = (index, part);
        return At(index).Took(isApart ? ItemContent.BetweenThoughts + text : text);
    }

    private Progress At(int index) => _items.TryGetValue(index, out var progress) ? progress : _items[index] = new();

    private sealed class Progress
    {
        public bool HasBegun { get; set; }
        public bool IsCallOpen { get; set; }
        public bool IsDone { get; set; }
        public int Length { get; private set; }

        public string Took(string? delta)
        {
            Length += delta?.Length ?? 0;
            return delta ?? "";
        }

        public string Rest(string whole) => whole[Math.Min(Length, whole.Length)..];
    }
}
