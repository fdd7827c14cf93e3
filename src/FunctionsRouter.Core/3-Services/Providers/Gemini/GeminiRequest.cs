using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes the body of generateContent.</summary>
internal static class GeminiRequest
{
    /// <summary>What Gemini accepts as the signature of a call that another model made.</summary>
    public const string ForeignSignature = "skip_thought_signature_validator";

    public static JsonObject Build(TargetRequest target)
    {
        var system = target.Turns.Where(turn => turn.Message.IsSystem).SelectMany(turn => turn.Message.Parts().Select(Part)).ToJsonArray();
        var functions = target.Functions.Select(Declaration).ToJsonArray();
        var turns = InCallOrder(target.Turns.Where(turn => !turn.Message.IsSystem))
            .Select(turn => (turn.Message.IsAssistant ? "model" : "user", Parts(turn, target).ToJsonArray()));
        var body = new JsonObject
        {
            ["systemInstruction"] = new JsonObject { ["parts"] = system }.OrNullIfEmpty(),
            ["contents"] = Turn.MergeByRole(turns, "parts"),
            ["tools"] = functions.Count == 0 ? null : new JsonArray(new JsonObject { ["functionDeclarations"] = functions }),
            ["toolConfig"] = functions.Count == 0 ? null : ToolConfig(target),
            ["generationConfig"] = GenerationConfig(target),
        };
        return target.WithUnknownFields(body);
    }

    private static JsonObject GenerationConfig(TargetRequest target) =>
        new JsonObject
        {
            ["maxOutputTokens"] = target.MaxTokens,
            ["temperature"] = target["temperature"].Node(),
            ["topP"] = target["top_p"].Node(),
            ["seed"] = target["seed"].Node(),
            ["presencePenalty"] = UnlessZero(target["presence_penalty"]),
            ["frequencyPenalty"] = UnlessZero(target["frequency_penalty"]),
            ["stopSequences"] = target.StopSequences,
            ["responseMimeType"] = target.WantsJson ? "application/json" : null,
            ["responseJsonSchema"] = target.Schema.Node(),
            ["thinkingConfig"] = Thinking(target),
        }.Trimmed();

    private static JsonNode? UnlessZero(JsonElement number) => number.Number() is null or 0 ? null : number.Node();

    // Gemini pairs results with calls by position, while clients send them as they finish.
    private static IEnumerable<Turn> InCallOrder(IEnumerable<Turn> turns)
    {
        var list = turns.ToList();
        var places = new Dictionary<string, (int Turn, int Call)>();
        foreach (var (at, turn) in list.Index())
        {
            foreach (var (position, call) in turn.Calls.Index())
            {
                places[call.Id] = (at, position + 1);
            }
        }

        return list.Index()
            .OrderBy(entry => places.GetValueOrDefault(entry.Item.Answers?.Id ?? "", (entry.Index, 0)))
            .Select(entry => entry.Item);
    }

    private static IEnumerable<JsonObject> Parts(Turn turn, TargetRequest target)
    {
        if (turn.Answers is { } answered)
        {
            var media = turn.Message.Parts().Where(part => part.Kind != PartKind.Text).Select(Part);
            return [FunctionResponse(answered, turn.Message.Text()), .. media];
        }

        var calls = turn.Calls.Select((call, index) => FunctionCall(call, index == 0 && target.Model.Rules.SignedToolCalls == true));
        return turn.Message.Parts().Select(Part).Concat(calls);
    }

    private static JsonObject FunctionCall(PastCall call, bool needsSignature) =>
        new JsonObject
        {
            ["functionCall"] = new JsonObject { ["name"] = call.Name, ["args"] = call.Arguments.Node() },
            ["thoughtSignature"] = call.State.Text() ?? (needsSignature ? ForeignSignature : null),
        }.Trimmed();

    private static JsonObject FunctionResponse(PastCall call, string text)
    {
        var json = JsonText.ParseOrNothing(text);
        var response = json.IsObject() ? json.Node() : new JsonObject { ["result"] = text };
        return new()
        {
            ["functionResponse"] = new JsonObject { ["name"] = call.Name, ["response"] = response },
        };
    }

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

    // `parameters` takes only a subset of JSON Schema; this field takes it as OpenAI's callers write it.
    private static JsonObject Declaration(JsonElement function) =>
        new JsonObject
        {
            ["name"] = function.Get("name").Node(),
            ["description"] = function.Get("description").Node(),
            ["parametersJsonSchema"] = function.Get("parameters").Node(),
        }.Trimmed();

    private static JsonObject? ToolConfig(TargetRequest target)
    {
        var mode = target["tool_choice"].Text() switch
        {
            _ when target.ForcedTool is not null => "ANY",
            "required" => "ANY",
            "none" => "NONE",
            "auto" => "AUTO",
            _ => null,
        };
        var config = new JsonObject
        {
            ["mode"] = mode,
            ["allowedFunctionNames"] = target.ForcedTool is { } name ? new JsonArray(name) : null,
        };
        return mode is null ? null : new() { ["functionCallingConfig"] = config.Trimmed() };
    }

    private static JsonObject? Thinking(TargetRequest target)
    {
        if (target.Effort is null)
        {
            return null;
        }

        if (target.Model.Rules.Reasoning == ReasoningControl.Budget)
        {
            return new() { ["thinkingBudget"] = target.ThinkingBudget, ["includeThoughts"] = target.Reasons };
        }

        var level = target.Effort switch
        {
            "none" or "minimal" or "low" => "low",
            "medium" => "medium",
            _ => "high",
        };
        return new() { ["thinkingLevel"] = level, ["includeThoughts"] = target.Reasons };
    }
}
