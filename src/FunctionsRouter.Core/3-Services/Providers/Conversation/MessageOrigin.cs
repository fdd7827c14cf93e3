using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Who made an earlier answer, as far as the message tells.</summary>
internal enum Origin
{
    Unknown,
    Target,
    Other,
}

/// <summary>
/// Names the maker on one answer that holds fields of its vendor's own. When a client sends the message back,
/// those fields can then return to that model and account alone, whatever they are called.
/// </summary>
internal sealed class MessageOrigin(StateOwner owner, Func<JsonElement, Reply> read)
{
    public const string Field = "router_origin";

    private static readonly string[] CommonFields = [.. OwnFields.Message, "name", "function_call", "annotations"];

    // Vendors name their state in many ways, and add more.
    private static readonly string[] StateWords =
    [
        "signature",
        "encrypted",
        "opaque",
        "thinking",
        "thought",
        "reasoning",
        "extra_content",
        "provider_specific",
    ];

    // Clients join the texts of a stream's deltas, so each choice is marked once.
    private HashSet<int>? _marked;
    private bool _hasState;
    private bool _hasMarkedCall;

    public static bool IsState(string field) => Array.Exists(StateWords, word => field.Contains(word, StringComparison.OrdinalIgnoreCase));

    public static Origin Of(Message message, StateOwner target)
    {
        if (message.Json.Get(Field).Text() is { } mark)
        {
            return mark == target.Mark ? Origin.Target : Origin.Other;
        }

        return message
            .ToolCalls.Select(call => ToolCallIds.OriginOf(call.Get("id").Text() ?? "", target))
            .FirstOrDefault(origin => origin != Origin.Unknown);
    }

    /// <summary>Reads the body, or the next event, and marks what it gives.</summary>
    public Reply Read(JsonElement json)
    {
        var reply = read(json);
        return _hasState || reply.Choices.Any(HasVendorsFields) ? reply with { Choices = [.. reply.Choices.Select(Mark)] } : reply;
    }

    private Choice Mark(Choice choice)
    {
        // Many clients rebuild a message from the fields that they know. The ids of its calls then still name the maker.
        _hasState = _hasState || HoldsState(choice.SourceMessage) || choice.ToolCalls.Any(call => HoldsState(call.Source));
        if (_hasState && !_hasMarkedCall && choice.ToolCalls is [{ Name: not null } first, ..])
        {
            _hasMarkedCall = true;
            choice = choice with
            {
                ToolCalls = [first with { ProviderState = first.ProviderState ?? ToolCallIds.NoState }, .. choice.ToolCalls.Skip(1)],
            };
        }

        if (!HasVendorsFields(choice) || !(_marked ??= []).Add(choice.Index))
        {
            return choice;
        }

        var message = choice.SourceMessage.Editable();
        message[Field] = owner.Mark;
        return choice with { SourceMessage = RouterJson.Element(message) };
    }

    private static bool HoldsState(JsonElement json) =>
        json.Fields().Any(field => !field.IsAmong(CommonFields) && IsState(field.Name) && !field.Value.IsBlank());

    private static bool HasVendorsFields(Choice choice) =>
        choice.SourceMessage.HasOthers(CommonFields) || choice.ToolCalls.Any(call => call.Source.HasOthers(OwnFields.ToolCall));
}
