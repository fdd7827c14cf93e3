using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>One tool call, joined from its pieces.</summary>
/// <param name="first">Its first piece, with the index and id that the caller sees.</param>
internal sealed class ToolCallDraft(int? providerIndex, string? providerId, ToolCall first)
{
    private const string NoArguments = "{}";

    private readonly StringBuilder _arguments = new(first.Arguments);
    private FieldJoiner? _fields;

    public string? Name => first.Name;

    public int Length => _arguments.Length;

    public bool IsEmpty => !first.IsCustom && string.IsNullOrWhiteSpace(_arguments.ToString());

    public bool IsMalformed => !IsEmpty && !first.IsCustom && !JsonText.ParseOrNothing(_arguments.ToString()).IsObject();

    private int? ProviderIndex => providerIndex;

    private string? ProviderId => providerId;

    /// <summary>Adds a piece to the call that it continues, or starts a call. Gives the piece as the caller should see it.</summary>
    public static ToolCall? Join(List<ToolCallDraft> calls, ToolCall piece, StateOwner owner, Random random)
    {
        // Providers number calls among other blocks, give them all one index, or none. Callers get 0, 1, 2.
        var known = calls.FindLast(call => piece.Index is null || call.ProviderIndex == piece.Index);
        var hasId = !string.IsNullOrEmpty(piece.Id);
        var isSameCall = known is not null && piece.Index is not null && (!hasId || piece.Id == known.ProviderId);
        if (isSameCall || string.IsNullOrEmpty(piece.Name))
        {
            return known?.Append(piece);
        }

        var isUnique = hasId && !calls.Exists(call => call.ProviderId == piece.Id);
        var id = isUnique ? piece.Id! : $"call_{random.GetHexString(24, lowercase: true)}";
        var opening = piece with
        {
            Index = calls.Count,
            Id = ToolCallIds.Pack(id, owner, piece.ProviderState),
            Arguments = piece.Arguments == "null" ? "" : piece.Arguments,
            ProviderState = null,
        };
        calls.Add(new(piece.Index, piece.Id, opening));
        return opening;
    }

    public ToolCall Closing() => new(first.Index, null, null, NoArguments);

    public ToolCall Whole() =>
        first with
        {
            Arguments = IsEmpty ? NoArguments : _arguments.ToString(),
            Source = _fields?.Joined() ?? first.Source,
        };

    private ToolCall Append(ToolCall piece)
    {
        _arguments.Append(piece.Arguments);
        if (piece.Source.HasOthers(OwnFields.ToolCall) || piece.Source.Get("function").HasOthers(OwnFields.Function))
        {
            if (_fields is null)
            {
                _fields = new([]);
                _fields.Add(first.Source);
            }

            _fields.Add(piece.Source);
        }

        return new(first.Index, null, null, piece.Arguments) { IsCustom = first.IsCustom, Source = piece.Source };
    }
}
