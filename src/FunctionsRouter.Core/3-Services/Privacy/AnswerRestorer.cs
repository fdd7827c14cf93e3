using System.Text.Json;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Json;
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

    private readonly SortedDictionary<(int Choice, int Part), string> _held = [];
    private readonly HashSet<(int Choice, int Part)> _customCalls = [];

    /// <summary>Claude's last delta, and what is held of it. Its blocks come one after another.</summary>
    private (JsonElement Event, string Field, string Text) _heldNative = (default, "", "");

    public async ValueTask ForwardAsync(Reply piece)
    {
        if (piece.NativeEvent.Exists() || piece.NativeMessage.Exists())
        {
            await ForwardNativeAsync(piece);
            return;
        }

        foreach (var choice in piece.Choices)
        {
            // Reasoning ends where the answer begins, and the answer where a call does.
            var opensCall = choice.ToolCalls.Any(call => call.Name is not null);
            await ReleaseAsync(key => key.Choice == choice.Index && (key.Part == Reasoning ? choice.Reasoning is null && choice.HasOutput : key.Part == Text && choice.Text is null && opensCall));
        }

        await forward(Restore(piece, isPiece: true));
    }

    /// <summary>Sends what still waits, and gives the result as the caller should have it.</summary>
    public async ValueTask<ProviderResult> EndAsync(ProviderResult call)
    {
        if (call.Reply is null)
        {
            // The next model carries on from what the caller has, which is without half a placeholder.
            var text = call.PlainTextSoFar;
            return call with { PlainTextSoFar = Whole(text?[..placeholders.StartOfUnfinished(text)], textIsJson) };
        }

        await ReleaseAsync(_ => true);
        await ReleaseNativeAsync();
        return call with { Reply = Restore(call.Reply, isPiece: false), Closing = call.Closing is { } closing ? Restore(closing, isPiece: false) : null };
    }

    private Reply Restore(Reply reply, bool isPiece) =>
        reply with
        {
            Choices = [.. reply.Choices.Select(choice => Restore(choice, isPiece))],
            Source = Restore(reply.Source),
            NativeEvent = Restore(reply.NativeEvent),
            NativeMessage = Restore(reply.NativeMessage),
        };

    private Choice Restore(Choice choice, bool isPiece)
    {
        string? Of(int part, string? text, bool inJson) => isPiece && text is not null ? Take((choice.Index, part), text, inJson) : Whole(text, inJson);
        ToolCall OfCall(ToolCall call)
        {
            if (call.IsCustom)
            {
                _customCalls.Add((choice.Index, call.Index ?? 0));
            }

            return call with { Arguments = Of(call.Index ?? 0, call.Arguments, !call.IsCustom)!, Source = Restore(call.Source) };
        }

        return choice with
        {
            Text = Of(Text, choice.Text, textIsJson),
            Reasoning = Of(Reasoning, choice.Reasoning, false),
            Refusal = Of(Refusal, choice.Refusal, false),
            ToolCalls = [.. choice.ToolCalls.Select(OfCall)],
            Source = Restore(choice.Source),
            SourceMessage = Restore(choice.SourceMessage),
        };
    }

    private JsonElement Restore(JsonElement json) =>
        json.Raw().Contains((byte)'_') ? JsonTexts.Edit(json, (text, field) => placeholders.Restore(text, textIsJson && field is "text")) ?? json : json;

    private string? Whole(string? text, bool inJson) => placeholders.Restore(text, inJson) ?? text;

    private string Take((int, int) part, string text, bool inJson)
    {
        _held.Remove(part, out var earlier);
        var (ready, held) = Split(earlier + text, inJson);
        if (held.Length > 0)
        {
            _held[part] = held;
        }

        return ready;
    }

    private (string Ready, string Held) Split(string text, bool inJson)
    {
        var cut = placeholders.StartOfUnfinished(text);
        return (Whole(text[..cut], inJson)!, text[cut..]);
    }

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
                _ => new() { ToolCalls = [new(key.Part, null, null, text) { IsCustom = _customCalls.Contains(key) }] },
            };
            await forward(Reply.Of(choice with { Index = key.Choice }));
        }
    }

    private async ValueTask ForwardNativeAsync(Reply piece)
    {
        var (json, delta) = (piece.NativeEvent, piece.NativeEvent.Get("delta"));
        if (Array.Find(["text", "thinking", "partial_json"], name => delta.Get(name).IsText()) is not { } field)
        {
            if (!json.Get("type").Is("ping") && !delta.Get("citation").Exists())
            {
                await ReleaseNativeAsync();
            }

            await forward(Restore(piece, isPiece: false));
            return;
        }

        var (ready, held) = Split(_heldNative.Text + delta.Get(field).Text(), field == "partial_json" || field == "text" && textIsJson);
        _heldNative = (json, field, held);
        await forward(Restore(piece with { NativeEvent = default }, isPiece: false) with { NativeEvent = NativeDelta(ready) });
    }

    private async ValueTask ReleaseNativeAsync()
    {
        if (_heldNative.Text is { Length: > 0 } held)
        {
            _heldNative.Text = "";
            await forward(new() { NativeEvent = NativeDelta(Whole(held, inJson: false)!) });
        }
    }

    private JsonElement NativeDelta(string text)
    {
        var (json, delta) = (_heldNative.Event.Editable(), _heldNative.Event.Get("delta").Editable());
        delta[_heldNative.Field] = text;
        json["delta"] = delta;
        return RouterJson.Element(json);
    }
}
