using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers.Gemini;

/// <summary>Writes a conversation as Gemini's contents.</summary>
internal static class GeminiContents
{
    /// <summary>What Gemini accepts as the signature of a call that another model made.</summary>
    public const string ForeignSignature = "skip_thought_signature_validator";

    private enum Speaker
    {
        User,
        Model,
        Tool,
    }

    public static JsonArray System(TargetRequest target) =>
        target.Turns.Where(turn => turn.Message.IsSystem).SelectMany(turn => turn.Message.Parts().Select(Part)).ToJsonArray();

    public static JsonArray Conversation(TargetRequest target) =>
        Neighbours
            .Join(Pieces(target))
            .Select(turn => new JsonObject { ["role"] = turn.Key == Speaker.Model ? "model" : "user", ["parts"] = turn.Parts })
            .ToJsonArray();

    /// <summary>Whether this call goes with <see cref="ForeignSignature"/>, which is then told.</summary>
    public static bool NeedsForeignSignature(PastCall call, int position, TargetRequest target)
    {
        var needed =
            position == 0 && target.Rules.SignedToolCalls == true && !call.State.Exists() && !call.Json.Get("extra_content").Exists();
        if (needed)
        {
            target.Changes.Add("messages[].tool_calls", "was given a placeholder for the thought signature that it lacks");
        }

        return needed;
    }

    // Results get a turn to themselves, since newer models refuse anything beside them. Their pictures follow in the next.
    private static IEnumerable<(Speaker, List<JsonNode?>)> Pieces(TargetRequest target)
    {
        List<JsonNode?> media = [];
        foreach (var turn in Turn.WithResultsAfterTheirCalls(target.Turns, inCallOrder: true).Where(turn => !turn.Message.IsSystem))
        {
            if (turn.Answers is { } answered)
            {
                media.AddRange(turn.Message.Parts().Where(part => part.Kind != PartKind.Text).Select(Part));
                yield return (Speaker.Tool, [FunctionResponse(answered, turn.Message.Text(), target)]);
                continue;
            }

            yield return (Speaker.User, media);
            media = [];
            var calls = turn.Calls.Select((call, position) => FunctionCall(call, position, target));
            yield return (turn.Message.IsAssistant ? Speaker.Model : Speaker.User, [.. turn.Message.Parts().Select(Part), .. calls]);
        }

        yield return (Speaker.User, media);
    }

    private static JsonObject FunctionCall(PastCall call, int position, TargetRequest target) =>
        new JsonObject
        {
            ["functionCall"] = Named(call, "args", call.Arguments.Node(), target),
            ["thoughtSignature"] = NeedsForeignSignature(call, position, target) ? ForeignSignature : call.State.Text(),
        }.Trimmed();

    private static JsonObject FunctionResponse(PastCall call, string text, TargetRequest target)
    {
        var json = JsonText.ParseOrNothing(text);
        return new()
        {
            ["functionResponse"] = Named(call, "response", json.IsObject() ? json.Node() : new JsonObject { ["result"] = text }, target),
        };
    }

    private static JsonObject Named(PastCall call, string field, JsonNode? value, TargetRequest target) =>
        new JsonObject
        {
            ["id"] = target.Rules.ResultIds == true ? call.Id : null,
            ["name"] = call.Name,
            [field] = value,
        }.Trimmed();

    private static JsonObject Part(ContentPart part)
    {
        if (part.Kind == PartKind.Text)
        {
            return new() { ["text"] = part.Value.Node() };
        }

        if (part is { Kind: PartKind.Image, IsInline: false })
        {
            var extension = Path.GetExtension(part.Value.Text()!.Split('?')[0]).ToLowerInvariant();
            var type = extension is ".png" or ".webp" or ".gif" or ".heic" ? $"image/{extension[1..]}" : "image/jpeg";
            return new()
            {
                ["fileData"] = new JsonObject { ["mimeType"] = type, ["fileUri"] = part.Value.Node() },
            };
        }

        var (mediaType, data) = part.InlineData();
        return new()
        {
            ["inlineData"] = new JsonObject { ["mimeType"] = mediaType, ["data"] = data },
        };
    }
}
