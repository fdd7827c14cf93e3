namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Translates the system text and the messages of one Messages request to OpenAI's.</summary>
internal sealed class MessagesConversation(TranslationNotes notes, MessagesTools tools)
{
    private readonly MessagesParts _parts = new(notes, tools);
    private readonly JsonArray _messages = [];
    private readonly List<JsonNode> _content = [];
    private readonly List<JsonNode> _calls = [];
    private string _role = "system";
    private bool _hasLeftOut;

    public JsonArray Translate(JsonElement body)
    {
        AddSystem(body.Get("system"));
        foreach (var message in body.Get("messages").Items())
        {
            // Neighbours of one role are one turn, so that nothing comes between calls and their results.
            if (!message.Get("role").Is(_role))
            {
                EndTurn();
                _role = message.Get("role").GetString()!;
            }

            notes.LeaveOutOthers("messages[].", message, "role", "content");
            AddContent(message.Get("content"));
        }

        EndTurn();
        return _messages;
    }

    // Claude Code's first line differs between requests, which would spoil another vendor's prompt cache.
    private void AddSystem(JsonElement system)
    {
        const string BillingLine = "x-anthropic-billing-header:";
        _content.AddRange(_parts.Of(system));
        if (
            _content is [JsonValue first, ..]
            && first.GetValue<string>() is var text
            && text.StartsWith(BillingLine, StringComparison.Ordinal)
        )
        {
            notes.Add("system", "was sent without Anthropic's billing line");
            _content.RemoveAt(0);
            if (text.Split('\n', 2) is [_, var rest] && !string.IsNullOrWhiteSpace(rest))
            {
                _content.Insert(0, rest.TrimStart());
            }
        }
    }

    private void AddContent(JsonElement content)
    {
        foreach (var block in content.IsArray() ? content.Items() : (IEnumerable<JsonElement>)[content])
        {
            if (_role == "assistant" && block.Get("type").Is("tool_use"))
            {
                AddCall(block);
            }
            else if (_role == "user" && block.Get("type").Is("tool_result"))
            {
                AddResult(block);
            }
            else
            {
                var before = _content.Count;
                _content.AddRange(_parts.Of(block));
                _hasLeftOut |= _content.Count == before && block.IsObject() && !block.Get("type").Is("text");
            }
        }
    }

    private void AddCall(JsonElement block)
    {
        notes.LeaveOutOthers(MessagesParts.Path, block, "type", "id", "name", "input");
        var function = new JsonObject { ["name"] = tools.NameForModel(block.Get("name")), ["arguments"] = block.Get("input").GetRawText() };
        _calls.Add(
            new JsonObject
            {
                ["id"] = block.Get("id").Node(),
                ["type"] = "function",
                ["function"] = function,
            }
        );
    }

    private void AddResult(JsonElement block)
    {
        notes.LeaveOutOthers(MessagesParts.Path, block, "type", "tool_use_id", "content", "is_error");
        var parts = _parts.Of(block.Get("content")).ToList();
        var texts = parts.FindAll(MessagesParts.IsText);
        if (texts.Count < parts.Count)
        {
            notes.Add(MessagesParts.Path + "tool_result", "had its images and files moved to the user's next message");
            _content.AddRange(parts.Where(part => !MessagesParts.IsText(part)));
            texts.Add("The images or files of this result are in the next message.");
        }

        if (block.Get("is_error").IsTrue())
        {
            texts.Insert(0, "The tool reported an error.");
        }

        _messages.Add(
            new JsonObject
            {
                ["role"] = "tool",
                ["tool_call_id"] = block.Get("tool_use_id").Node(),
                ["content"] = MessagesParts.Joined(texts) ?? "",
            }
        );
    }

    private void EndTurn()
    {
        if (_role != "user" && _content.RemoveAll(part => !MessagesParts.IsText(part)) > 0)
        {
            notes.NeedsClaudeFor = "images or files in a message that is not the user's";
        }

        if (_role == "user" && _content.Count == 0 && _hasLeftOut)
        {
            _content.Add("(content that this model cannot read)");
        }

        if (_content.Count + _calls.Count > 0)
        {
            var content = _role == "user" ? MessagesParts.AsContent(_content) : MessagesParts.Joined(_content);
            _messages.Add(
                new JsonObject
                {
                    ["role"] = _role,
                    ["content"] = content,
                    ["tool_calls"] = _calls.ToJsonArray(),
                }.Trimmed()
            );
        }

        _content.Clear();
        _calls.Clear();
        _hasLeftOut = false;
    }
}
