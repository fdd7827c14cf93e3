using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <param name="State">What the target itself attached to this call earlier, if anything.</param>
internal sealed record PastCall(string Id, string Name, JsonElement Json, JsonElement State)
{
    private readonly JsonElement _object = AsObject(Json.Get("function").Get("arguments"));

    public bool HasBrokenArguments => !_object.Exists();

    /// <summary>The arguments as the JSON object that every provider wants, whatever the client kept.</summary>
    public JsonElement Arguments =>
        HasBrokenArguments ? RouterJson.Element(new { input = Json.Get("function").Get("arguments") }) : _object;

    private static JsonElement AsObject(JsonElement given)
    {
        var parsed = given.IsText() ? JsonText.ParseOrNothing(given.Text()) : given;
        return parsed.IsObject() ? parsed
            : string.IsNullOrWhiteSpace(given.Text()) || given.Is("null") ? JsonElement.Parse("{}")
            : default;
    }
}

/// <summary>A message as one target must see it: tool ids that it accepts, and only its own state.</summary>
/// <param name="Answers">For a tool result, the call that it answers.</param>
internal readonly record struct Turn(Message Message, IReadOnlyList<PastCall> Calls, PastCall? Answers)
{
    public static List<Turn> ListFor(TargetRequest target, IReadOnlyList<Message> messages)
    {
        var turns = new List<Turn>(messages.Count);
        var taken = new HashSet<string>();

        // Some providers give every call the same id, or none. Results then pair with calls in order.
        var open = new Dictionary<string, Queue<PastCall>>();
        foreach (var message in messages)
        {
            var calls = new List<PastCall>();
            PastCall? answers = null;
            if (message.IsAssistant)
            {
                open.Clear();
            }

            foreach (var call in message.ToolCalls)
            {
                var id = call.Get("id").Text() ?? "";
                calls.Add(Read(call, id, target, taken));
                open.TryAdd(id, new());
                open[id].Enqueue(calls[^1]);
            }

            if (message.IsToolResult && message.Json.Get("tool_call_id").Text() is { } answered)
            {
                answers =
                    open.TryGetValue(answered, out var waiting) && waiting.TryDequeue(out var asked)
                        ? asked
                        : new(
                            ToolCallIds.ValidFor(answered, target.Model, taken),
                            message.Json.Get("name").Text() ?? "tool",
                            default,
                            default
                        );
            }

            turns.Add(new(message, calls, answers));
        }

        return turns;
    }

    /// <summary>Moves each result to just after the message with its call, where the formats want it.</summary>
    /// <param name="inCallOrder">For a format that pairs results with calls by position. Clients send them as they finish.</param>
    public static List<Turn> WithResultsAfterTheirCalls(List<Turn> turns, bool inCallOrder)
    {
        var places = new Dictionary<string, (int Turn, int Call)>();
        foreach (var (at, turn) in turns.Index())
        {
            foreach (var (position, call) in turn.Calls.Index())
            {
                places[call.Id] = (at, inCallOrder ? position + 1 : 1);
            }
        }

        return places.Count == 0
            ? turns
            :
            [
                .. turns
                    .Index()
                    .OrderBy(entry => places.GetValueOrDefault(entry.Item.Answers?.Id ?? "", (entry.Index, 0)))
                    .Select(entry => entry.Item),
            ];
    }

    private static PastCall Read(JsonElement json, string id, TargetRequest target, HashSet<string> taken)
    {
        var name = json.Get("function").Get("name").Text() ?? "";
        var call = new PastCall(ToolCallIds.ValidFor(id, target.Model, taken), name, json, ToolCallIds.StateFor(id, target.Owner));
        var bare = ToolCallIds.Bare(id);
        if (call.Id != bare)
        {
            target.Changes.Add("messages[].tool_calls[].id", "was replaced by one that this model takes");
        }

        if (ToolCallIds.OriginOf(id, target.Owner) == Origin.Other)
        {
            target.Changes.Add("messages[].tool_calls[].id", "was sent without its reasoning state, which another model or account made");
        }

        if (call.HasBrokenArguments)
        {
            target.Changes.Add("messages[].tool_calls[].function.arguments", "was not a JSON object, and was sent inside one");
        }

        return call;
    }
}
