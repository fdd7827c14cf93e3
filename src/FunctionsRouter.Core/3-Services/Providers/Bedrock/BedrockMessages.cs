using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes a conversation as Converse's content blocks.</summary>
internal sealed class BedrockMessages(TargetRequest target, BedrockCachePoints points)
{
    private const string User = "user";
    private const string Assistant = "assistant";

    private readonly BedrockParts _parts = new(target.Changes);

    // Converse refuses calls and results in a request without tools, and cannot offer tools that must not be called.
    private bool ToolsAsText => !target["tools"].Exists();

    public (JsonArray System, JsonArray Messages) Write()
    {
        var system = target.Turns.Where(turn => turn.Message.IsSystem).SelectMany(Blocks).ToJsonArray();
        points.EndSystem();
        var turns = new List<(string Role, List<JsonNode?> Blocks)>();
        var followsResult = false;
        foreach (var turn in target.Turns.Where(turn => !turn.Message.IsSystem))
        {
            var (role, blocks) = (turn.Message.IsAssistant ? Assistant : User, Blocks(turn));
            if (turns.Count == 0 && role == Assistant)
            {
                turns.Add((User, [Filler("Begin.", "an opening user message")]));
            }
            else if (followsResult && blocks.Exists(BedrockParts.IsDocument))
            {
                turns.Add((Assistant, [Filler("I have the results.", "a short assistant message between a tool's result and a file")]));
                followsResult = false;
            }

            if (blocks.Count > 0)
            {
                followsResult = role == User && (followsResult || turn.Answers is not null && !ToolsAsText);
                turns.Add((role, blocks));
            }
        }

        return (
            system,
            Neighbours.Join(turns).Select(turn => new JsonObject { ["role"] = turn.Key, ["content"] = turn.Parts }).ToJsonArray()
        );
    }

    private List<JsonNode?> Blocks(Turn turn)
    {
        var message = turn.Message;
        if (turn.Answers is { } answered && !ToolsAsText)
        {
            return [points.After(Result(answered, message), [message.Json, .. message.Content.Items()])];
        }

        List<JsonNode?> blocks = turn.Answers is { } call
            ? [AsText($"The result of call {call.Id} to {call.Name}:")]
            : [.. OwnReasoning(turn)];
        foreach (var part in message.Content.IsArray() ? message.Content.Items().Select(ContentPart.From) : message.Parts())
        {
            if (part.Kind == PartKind.Text && part.Value.LacksText())
            {
                points.AfterLatest(part.Json);
            }
            else
            {
                blocks.Add(points.After(_parts.Block(part), part.Json));
            }
        }

        if (blocks.Exists(BedrockParts.IsDocument) && !blocks.Exists(block => block!["text"] is not null))
        {
            blocks.Insert(0, Filler("A file is attached.", "a short text beside a file"));
        }

        blocks.AddRange(turn.Calls.Select(call => points.After(Use(call), call.Json, call.Json.Get("function"))));
        points.AfterLatest(message.Json);
        return blocks;
    }

    private IEnumerable<JsonNode?> OwnReasoning(Turn turn) =>
        turn
            .Calls.Where(_ => !ToolsAsText)
            .SelectMany(call => call.State.Items())
            .Where(state => state.IsObject())
            .Select(state => new JsonObject { ["reasoningContent"] = state.Node() });

    private JsonObject Use(PastCall call) =>
        ToolsAsText
            ? AsText($"I made call {call.Id} to {call.Name}, with {call.Arguments.GetRawText()}")
            : new()
            {
                ["toolUse"] = new JsonObject
                {
                    ["toolUseId"] = call.Id,
                    ["name"] = call.Name,
                    ["input"] = call.Arguments.Node(),
                },
            };

    private JsonObject Result(PastCall call, Message message)
    {
        var content = message.Parts().Select(_parts.Block).ToJsonArray();
        if (content.Count == 0)
        {
            content.Add(Filler("(no output)", "a short text for a tool's empty result"));
        }

        return new()
        {
            ["toolResult"] = new JsonObject { ["toolUseId"] = call.Id, ["content"] = content },
        };
    }

    private JsonObject AsText(string text)
    {
        target.Changes.Add("messages", "had its tool calls and results sent as text: this model takes them only together with tools");
        return new() { ["text"] = text };
    }

    private JsonObject Filler(string text, string what)
    {
        target.Changes.Add("messages", $"was given {what}, which this model requires");
        return new() { ["text"] = text };
    }
}
