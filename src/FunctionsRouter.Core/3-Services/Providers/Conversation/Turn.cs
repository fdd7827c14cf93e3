using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <param name="State">What the target itself attached to this call earlier, if anything.</param>
internal sealed record PastCall(string Id, string Name, JsonElement Json, JsonElement State)
{
    /// <summary>The arguments as the JSON object that every provider wants, whatever the client kept.</summary>
    public JsonElement Arguments
    {
        get
        {
            var given = Json.Get("function").Get("arguments");
            var parsed = given.IsText() ? JsonText.ParseOrNothing(given.Text()) : given;
            return parsed.IsObject() ? parsed
                : string.IsNullOrWhiteSpace(given.Text()) || given.Is("null") ? JsonElement.Parse("{}")
                : RouterJson.Element(new { input = given });
        }
    }
}

/// <summary>A message as one target must see it: tool ids that it accepts, and only its own state.</summary>
/// <param name="Answers">For a tool result, the call that it answers.</param>
internal readonly record struct Turn(Message Message, IReadOnlyList<PastCall> Calls, PastCall? Answers)
{
    public static List<Turn> ListFor(StateOwner target, IReadOnlyList<Message> messages)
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
                var name = call.Get("function").Get("name").Text() ?? "";
                calls.Add(new(ToolCallIds.ValidFor(id, target.Model, taken), name, call, ToolCallIds.StateFor(id, target)));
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

    /// <summary>Joins neighbours of one role, as Anthropic and Gemini require of parallel tool results.</summary>
    public static JsonArray MergeByRole(IEnumerable<(string Role, JsonArray Parts)> turns, string partsName)
    {
        var merged = new JsonArray();
        foreach (var (role, parts) in turns.Where(turn => turn.Parts.Count > 0))
        {
            if (merged.Count > 0 && (string?)merged[^1]!["role"] == role)
            {
                var moved = parts.ToList();
                parts.Clear();
                moved.ForEach(merged[^1]![partsName]!.AsArray().Add);
            }
            else
            {
                merged.Add(new JsonObject { ["role"] = role, [partsName] = parts });
            }
        }

        return merged;
    }
}
