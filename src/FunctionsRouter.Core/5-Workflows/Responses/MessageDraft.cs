namespace FunctionsRouter.Core.Responses;

/// <summary>A chat message that adjacent items are joined into, with the results of its calls.</summary>
internal sealed class MessageDraft(string role)
{
    private readonly List<JsonObject> _results = [];
    private readonly List<JsonObject> _media = [];

    public List<JsonObject> Parts { get; } = [];

    public List<JsonObject> Calls { get; } = [];

    public string? Reasoning { get; set; }

    /// <summary>It is the model's, and no result has ended its turn.</summary>
    public bool IsOpen => role == "assistant" && _results.Count == 0;

    /// <summary>A tool's message can hold only text, so its images and files follow in a message of the user's.</summary>
    public void AddResult(string callId, List<JsonObject> parts)
    {
        var text = parts.FindAll(InputContent.IsText);
        var content = text.Count == 0 && parts.Count > 0 ? "The result is in the next message." : InputContent.Join(text);
        _results.Add(
            new()
            {
                ["role"] = "tool",
                ["tool_call_id"] = callId,
                ["content"] = content,
            }
        );
        _media.AddRange(parts.Except(text));
    }

    public IEnumerable<JsonObject> Messages()
    {
        if (role != "assistant")
        {
            // The user's parts stay apart, since a client may put its own text beside the user's.
            yield return new()
            {
                ["role"] = role,
                ["content"] = role == "user" && Parts.Count > 1 ? Parts.ToJsonArray() : InputContent.Join(Parts),
            };
        }
        else if (Parts.Count + Calls.Count > 0)
        {
            yield return new JsonObject
            {
                ["role"] = role,
                ["content"] = Parts.Count == 0 ? null : InputContent.Join(Parts),
                ["reasoning_content"] = Reasoning,
                ["tool_calls"] = Calls.ToJsonArray(),
            }.Trimmed();
        }

        foreach (var result in _results)
        {
            yield return result;
        }

        if (_media.Count > 0)
        {
            yield return new()
            {
                ["role"] = "user",
                ["content"] = _media.Prepend(InputContent.Text("From the tool results above:")).ToJsonArray(),
            };
        }
    }
}
