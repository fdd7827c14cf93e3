using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Providers.Conversation;
using FunctionsRouter.Core.Providers.Gemini;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes the body of generateContent.</summary>
internal static class GeminiRequest
{
    public static readonly NativeFormat Format = new("seed", "presence_penalty", "frequency_penalty", "top_k", "modalities")
    {
        SystemInFront = true,
        OwnFields = ["generationConfig", "generation_config", "safetySettings", "safety_settings"],
    };

    public static JsonObject Build(TargetRequest target)
    {
        RaiseOwnBudget(target);
        var functions = target.Functions.Select(Declaration).ToJsonArray();
        var body = new JsonObject
        {
            ["systemInstruction"] = new JsonObject { ["parts"] = GeminiContents.System(target) }.OrNullIfEmpty(),
            ["contents"] = GeminiContents.Conversation(target),
            ["tools"] = functions.Count == 0 ? null : new JsonArray(new JsonObject { ["functionDeclarations"] = functions }),
            ["toolConfig"] = ToolConfig(target),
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
            ["topK"] = target["top_k"].Node(),
            ["seed"] = target["seed"].Node(),
            ["presencePenalty"] = UnlessZero(target["presence_penalty"]),
            ["frequencyPenalty"] = UnlessZero(target["frequency_penalty"]),
            ["stopSequences"] = target.StopSequences,
            ["responseModalities"] = target["modalities"].Items().Select(kind => (JsonNode?)kind.Text()?.ToUpperInvariant()).ToJsonArray(),
            ["responseMimeType"] = target.WantsJson ? "application/json" : null,
            ["responseJsonSchema"] = target.Schema.Node(),
            ["thinkingConfig"] = Thinking(target),
        }.Trimmed();

    private static JsonNode? UnlessZero(JsonElement number) => number.Number() is null or 0 ? null : number.Node();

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
        if (target.Effort is not { } effort)
        {
            return null;
        }

        var wanted = target.AskedEffort != Effort.None;
        if (target.Rules.Reasoning != ReasoningControl.Budget)
        {
            return new() { ["thinkingLevel"] = RouterJson.Name(effort), ["includeThoughts"] = wanted };
        }

        var budget = Math.Max(wanted ? target.ThinkingBudget : 0, target.Rules.MinThinkingBudget ?? 0);
        return new() { ["thinkingBudget"] = budget, ["includeThoughts"] = wanted };
    }

    // A budget that the caller wrote in Gemini's terms may be meant for another Gemini model. A negative one leaves it to the model.
    private static void RaiseOwnBudget(TargetRequest target)
    {
        var given = target["generationConfig"].Get("thinkingConfig");
        if (given.Get("thinkingBudget").Count() < target.Rules.MinThinkingBudget)
        {
            var (config, thinking) = (target["generationConfig"].Editable(), given.Editable());
            thinking["thinkingBudget"] = target.Rules.MinThinkingBudget;
            config["thinkingConfig"] = thinking;
            target.Replace(
                "generationConfig",
                config,
                $"had its thinkingBudget raised to {target.Rules.MinThinkingBudget}, the least that this model takes"
            );
        }
    }
}
