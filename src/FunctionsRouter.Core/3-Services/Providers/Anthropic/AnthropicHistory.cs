using FunctionsRouter.Core.Providers.Conversation;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Providers;

/// <summary>Takes out of a conversation in Anthropic's format what other vendors' turns left there and Claude refuses. Claude's own turns stay as they are.</summary>
/// <param name="thinkingWasRefused">Signed thinking goes too, since what was refused may be the signature of another model or account.</param>
internal sealed class AnthropicHistory(Adjustments changes, bool thinkingWasRefused)
{
    private const int NewIdLength = 24;

    private readonly HashSet<string> _taken = [];
    private readonly Dictionary<string, string> _replaced = [];
    private bool _isInLoop;

    /// <summary>The messages so far end in a tool loop that another vendor began. With a thinking budget, Claude refuses that.</summary>
    public bool IsInForeignLoop { get; private set; }

    /// <summary>Takes the conversation's next message. Null if nothing is left of it.</summary>
    public JsonNode? Fit(JsonElement message)
    {
        var content = message.Get("content");
        Follow(message.Get("role"), content);
        if (!content.IsArray())
        {
            return message.Node();
        }

        var blocks = content.Items().Select(block => (Given: block, Stays: Stays(block), Edited: WithValidId(block))).ToList();
        if (blocks.TrueForAll(block => block is { Stays: true, Edited: null }))
        {
            return message.Node();
        }

        var edited = message.Editable();
        edited["content"] = blocks.Where(block => block.Stays).Select(block => block.Edited ?? block.Given.Node()).ToJsonArray();
        return blocks.Exists(block => block.Stays) ? edited : null;
    }

    private static bool IsUnsigned(JsonElement block) => block.Get("type").Is("thinking") && block.Get("signature").IsBlank();

    private void Follow(JsonElement role, JsonElement content)
    {
        if (role.Is("user") && !content.Items().Any(block => block.Get("type").Is("tool_result")))
        {
            (_isInLoop, IsInForeignLoop) = (false, false);
        }
        else if (!_isInLoop && content.Items().FirstOrDefault(block => block.Get("type").Is("tool_use")).Get("id").Text() is { } id)
        {
            var isSigned = content.Items().Any(block => AnthropicReader.IsThinking(block) && !IsUnsigned(block));
            var isClaudes =
                id.StartsWith("toolu_", StringComparison.Ordinal) && ToolCallIds.Bare(id) == id && !content.Items().Any(IsUnsigned);
            (_isInLoop, IsInForeignLoop) = (true, !isSigned && !isClaudes);
        }
    }

    private bool Stays(JsonElement block)
    {
        var why =
            IsUnsigned(block) ? "another vendor's model made it"
            : thinkingWasRefused && AnthropicReader.IsThinking(block) ? "the model has refused thinking"
            : null;
        if (why is not null)
        {
            changes.LeftOut("messages[].content[].thinking", why);
        }

        return why is null;
    }

    // Other vendors' ids may carry their state, hold other characters, or repeat from turn to turn.
    private JsonObject? WithValidId(JsonElement block)
    {
        var isCall = block.Get("type").Is("tool_use");
        var field = isCall ? "id" : "tool_use_id";
        if (!isCall && !block.Get("type").Is("tool_result") || block.Get(field).Text() is not { } id)
        {
            return null;
        }

        if (isCall)
        {
            var valid = ToolCallIds.Bare(id);
            while (valid.Length == 0 || !valid.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') || !_taken.Add(valid))
            {
                valid = Digest.Of($"{valid}{_taken.Count}", NewIdLength);
            }

            _replaced[id] = valid;
        }

        if (_replaced.GetValueOrDefault(id, id) == id)
        {
            return null;
        }

        changes.Add("messages[].content[].tool_use.id", "was replaced by one that this model takes");
        var edited = block.Editable();
        edited[field] = _replaced[id];
        return edited;
    }
}
