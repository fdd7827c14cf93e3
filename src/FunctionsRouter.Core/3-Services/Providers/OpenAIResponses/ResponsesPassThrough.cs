using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Puts a Responses caller's own items, tools and fields back in the place of their translation.</summary>
internal sealed class ResponsesPassThrough(ChatRequest request)
{
    private readonly ResponsesOriginal _original = request.Original!;
    private readonly Range? _place = request.Original!.PlaceIn(request.Messages);
    private string? _standIn;

    /// <summary>The request with one message standing in for the caller's, so that only what the router added is fitted and told.</summary>
    public ChatRequest WithoutOwnItems()
    {
        if (_place is not { } place)
        {
            return request;
        }

        // JSON mode looks for the word among the items.
        var mentionsJson =
            request["response_format"].Exists()
            && request.Messages.Any(message => message.IsUser && message.Text().Contains("json", StringComparison.OrdinalIgnoreCase));
        _standIn = mentionsJson ? "\0items, with JSON" : "\0items";
        return request with
        {
            Messages = [.. request.Messages.Take(..place.Start), Message.Create("user", _standIn), .. request.Messages.Take(place.End..)],
        };
    }

    public IEnumerable<JsonElement> Items(TargetRequest target) =>
        target.Turns.SelectMany(turn => _standIn is not null && turn.Message.Content.Is(_standIn) ? _original.Items : TurnItems.Of(turn));

    public void Restore(JsonObject body, TargetRequest target)
    {
        if (_place is null)
        {
            target.Changes.Add("input", "was sent as plain messages and calls, since the router has rewritten the prompt");
        }

        foreach (var (name, value) in _original.Fields.Where(field => !request.Withheld.Contains(field.Key)))
        {
            body[name] = name switch
            {
                "instructions" when _place is null => null,
                "tools" => Tools(value),
                "include" => body[name]!
                    .AsArray()
                    .Select(entry => entry!.ToString())
                    .Union(value.Items().Select(entry => entry.ToString()))
                    .Select(entry => (JsonNode?)entry)
                    .ToJsonArray(),
                "reasoning" => Reasoning(value, target),
                "text" => Text(value, body[name]),
                _ => value.Node(),
            };
        }
    }

    private static JsonArray Tools(JsonElement tools) => tools.Items().Select(Tool).ToJsonArray();

    private static JsonObject Tool(JsonElement given)
    {
        var tool = ResponsesAdapter.Lenient(given.Editable());
        if (given.Get("type").Is("namespace"))
        {
            tool["tools"] = Tools(given.Get("tools"));
        }

        return tool;
    }

    // The format and the verbosity are the ones that were fitted to the model.
    private static JsonObject? Text(JsonElement given, JsonNode? fitted)
    {
        var text = given.Editable();
        text["format"] = fitted?["format"]?.DeepClone();
        text["verbosity"] = fitted?["verbosity"]?.DeepClone();
        return text.OrNullIfEmpty();
    }

    // The effort is the one that was fitted to the model.
    private JsonObject? Reasoning(JsonElement given, TargetRequest target)
    {
        if (target.Rules.Reasoning == ReasoningControl.None || request.Withheld.Contains("reasoning_effort"))
        {
            target.Changes.LeftOut("reasoning");
            return null;
        }

        var reasoning = given.Editable();
        reasoning["effort"] = target["reasoning_effort"].Node();
        return reasoning.OrNullIfEmpty();
    }
}
