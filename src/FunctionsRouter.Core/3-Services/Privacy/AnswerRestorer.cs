using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Puts values back in one answer. In a stream, text that may be the start of a placeholder waits for the next piece.</summary>
/// <param name="textIsJson">The request asks for an answer in JSON.</param>
internal sealed class AnswerRestorer(Placeholders placeholders, bool textIsJson, Func<Reply, ValueTask> forward)
{
    // The texts of a choice. Its tool calls go by their index.
    private const int Text = -1;
    private const int Reasoning = -2;
    private const int Refusal = -3;
    private const int FunctionCall = -4;

    private readonly SortedDictionary<(int Choice, int Part), string> _held = [];
    private readonly HashSet<(int Choice, int Part)> _customCalls = [];
    private readonly ClaudeDeltas _claude = new(placeholders, textIsJson);

    public async ValueTask ForwardAsync(Reply piece)
    {
        if (piece.NativeMessage.Exists() || piece.NativeEvent.Exists() && !piece.NativeEvent.Get("item").Exists())
        {
            await ReleaseAsync(_claude.ReleasedBy(piece.NativeEvent));
            var delta = _claude.Restore(piece.NativeEvent);
            await forward(
                Restore(piece with { NativeEvent = default }, isPiece: false) with
                {
                    NativeEvent = delta ?? Restore(piece.NativeEvent),
                }
            );
            return;
        }

        // An item of a response ends all text before it. Elsewhere reasoning ends where the answer begins, and the answer where a call does.
        var endsItem = piece.NativeEvent.Exists();
        foreach (var choice in piece.Choices)
        {
            bool HasEnded(int part) =>
                part switch
                {
                    Reasoning => choice.Reasoning is null && (endsItem || choice.HasOutput),
                    Text => choice.Text is null && (endsItem || choice.ToolCalls.Any(call => call.Name is not null)),
                    _ => false,
                };
            await ReleaseAsync(key => key.Choice == choice.Index && HasEnded(key.Part));
        }

        await forward(Restore(piece, isPiece: true, endsItem));
    }

    /// <summary>Sends what still waits, and gives the result as the caller should have it.</summary>
    public async ValueTask<ProviderResult> EndAsync(ProviderResult call)
    {
        if (call.Reply is null)
        {
            // The next model carries on from what the caller has, which is without half a placeholder.
            var text = call.PlainTextSoFar;
            return call with { PlainTextSoFar = text is null ? null : placeholders.Split(text, textIsJson).Ready };
        }

        await ReleaseAsync(_ => true);
        await ReleaseAsync(_claude.ReleasedBy(default));
        return call with
        {
            Reply = Restore(call.Reply, isPiece: false),
            Closing = call.Closing is { } closing ? Restore(closing, isPiece: false) : null,
        };
    }

    private Reply Restore(Reply reply, bool isPiece, bool isLast = false) =>
        reply with
        {
            Choices = [.. reply.Choices.Select(choice => Restore(choice, isPiece, isLast))],
            Source = Restore(reply.Source),
            NativeEvent = Restore(reply.NativeEvent),
            NativeMessage = Restore(reply.NativeMessage),
        };

    private Choice Restore(Choice choice, bool isPiece, bool isLast)
    {
        string? Of(int part, string? text, bool inJson) =>
            isPiece && text is not null ? Take((choice.Index, part), text, inJson, isLast) : Whole(text, inJson);
        ToolCall OfCall(ToolCall call)
        {
            if (call.IsCustom)
            {
                _customCalls.Add((choice.Index, call.Index ?? 0));
            }

            return call with
            {
                Name = Whole(call.Name, false),
                Arguments = Of(call.Index ?? 0, call.Arguments, !call.IsCustom)!,
                Source = Restore(call.Source),
            };
        }

        var message = choice.SourceMessage;
        if (message.Get("function_call").Get("arguments").Text() is { } arguments)
        {
            var (edited, call) = (message.Editable(), message.Get("function_call").Editable());
            (call["arguments"], edited["function_call"]) = (Of(FunctionCall, arguments, true), call);
            message = RouterJson.Element(edited);
        }

        return choice with
        {
            Text = Of(Text, choice.Text, textIsJson),
            Reasoning = Of(Reasoning, choice.Reasoning, false),
            Refusal = Of(Refusal, choice.Refusal, false),
            ToolCalls = [.. choice.ToolCalls.Select(OfCall)],
            Source = Restore(choice.Source),
            SourceMessage = Restore(message),
        };
    }

    private JsonElement Restore(JsonElement json) =>
        json.Raw().Contains((byte)'_')
            ? JsonTexts.Edit(json, (text, field) => placeholders.Restore(text, textIsJson && field is "text"), keepsThoughts: true) ?? json
            : json;

    private string? Whole(string? text, bool inJson) => placeholders.Restore(text, inJson) ?? text;

    private string Take((int, int) part, string text, bool inJson, bool isLast)
    {
        _held.Remove(part, out var earlier);
        var (ready, held) = isLast ? (Whole(earlier + text, inJson)!, "") : placeholders.Split(earlier + text, inJson);
        if (held.Length > 0)
        {
            _held[part] = held;
        }

        return ready;
    }

    private ValueTask ReleaseAsync(JsonElement? claudeEvent) => claudeEvent is { } json ? forward(new() { NativeEvent = json }) : default;

    private async ValueTask ReleaseAsync(Func<(int Choice, int Part), bool> hasEnded)
    {
        foreach (var key in _held.Keys.Where(hasEnded).ToList())
        {
            _held.Remove(key, out var held);
            var text = Whole(held, inJson: false)!;
            Choice choice = key.Part switch
            {
                Text => new() { Text = text },
                Reasoning => new() { Reasoning = text },
                Refusal => new() { Refusal = text },
                FunctionCall => new() { SourceMessage = RouterJson.Element(new { function_call = new { arguments = text } }) },
                _ => new() { ToolCalls = [new(key.Part, null, null, text) { IsCustom = _customCalls.Contains(key) }] },
            };
            await forward(Reply.Of(choice with { Index = key.Choice }));
        }
    }
}
