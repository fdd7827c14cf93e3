using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Providers.Anthropic;

/// <summary>Writes Claude's thinking settings, from `reasoning_effort` or from the caller's own, which may be meant for another Claude model.</summary>
internal static class AnthropicThinking
{
    public const int SmallestBudget = 1024;

    private const string Field = "thinking";

    public static JsonNode? Take(TargetRequest target, int maxTokens)
    {
        var given = target.Take(Field);
        var type = given.Get("type").Text();
        if (target.Effort is null && type is not ("enabled" or "adaptive" or "disabled"))
        {
            return given.Node();
        }

        if (target.Effort is not null && given.Exists())
        {
            target.Changes.Add(Field, "gave way to 'reasoning_effort'");
        }

        if (target.Effort == Effort.None || target.Effort is null && type == "disabled")
        {
            return target.Rules.CanStopReasoning()
                ? new JsonObject { ["type"] = "disabled" }
                : LeaveOut(target, "this model always thinks");
        }

        var keepsBudget = target.Effort is null && type == "enabled" && target.Rules.AdaptiveOnly != true;
        return target.Rules.Reasoning == ReasoningControl.Adaptive && !keepsBudget
            ? Adaptive(target, given)
            : WithBudget(target, given, maxTokens);
    }

    /// <summary>The value of `output_config.effort`.</summary>
    public static string? TakeEffort(TargetRequest target)
    {
        const string Path = "output_config.effort";
        var isAdaptive = target.Rules.Reasoning == ReasoningControl.Adaptive;
        if (isAdaptive && target.Reasons)
        {
            return target["reasoning_effort"].Text();
        }

        if (Efforts.Read(target["output_config"].Get("effort")) is not { } asked)
        {
            return null;
        }

        var others = target.Take("output_config").Editable();
        others.Remove("effort");
        if (others.Count > 0)
        {
            target.Parameters["output_config"] = RouterJson.Element(others);
        }

        if (!isAdaptive)
        {
            target.Changes.LeftOut(Path);
            return null;
        }

        var level = target.Rules.Nearest(asked < Effort.Low ? Effort.Low : asked);
        if (level != asked)
        {
            target.Changes.Add(Path, $"was changed to {RouterJson.Name(level)}, the nearest level that this model has");
        }

        return RouterJson.Name(level);
    }

    // Here the model may choose not to think, so a tool loop without a signature goes on as it is.
    private static JsonObject Adaptive(TargetRequest target, JsonElement given)
    {
        var thinking = given.Editable();
        var isTheCallers = given.Get("type").Is("adaptive");
        if (target.Effort is null && !isTheCallers)
        {
            target.Changes.Add(Field, "was sent as adaptive: this model takes no budget");
        }

        thinking["type"] = "adaptive";
        thinking.Remove("budget_tokens");
        if (target.Rules.HidesReasoning == true && !isTheCallers && target.AskedEffort != Effort.None)
        {
            thinking["display"] ??= "summarized";
        }

        return thinking;
    }

    private static JsonObject? WithBudget(TargetRequest target, JsonElement given, int maxTokens)
    {
        if (IsInUnsignedLoop(target.Turns))
        {
            LeaveOut(target, "this tool loop began without this model's thinking");
            return new() { ["type"] = "disabled" };
        }

        if (maxTokens <= SmallestBudget)
        {
            return LeaveOut(target, $"thinking needs a 'max_tokens' above {SmallestBudget}");
        }

        var asked = target.Effort is null ? given.Get("budget_tokens").Count() : null;
        var budget = asked is null
            ? Math.Clamp(maxTokens / 2, SmallestBudget, target.ThinkingBudget)
            : Math.Clamp(asked.Value, SmallestBudget, maxTokens - 1);
        if (target.Effort is null && budget != asked)
        {
            target.Changes.Add(Field, $"was sent with a budget of {budget} tokens, to suit this model and 'max_tokens'");
        }

        var thinking = given.Editable();
        thinking["type"] = "enabled";
        thinking["budget_tokens"] = budget;
        return thinking;
    }

    // With a budget, a tool loop must open with signed thinking. Text that follows a result shares its turn, and does not end the loop.
    private static bool IsInUnsignedLoop(List<Turn> turns)
    {
        PastCall? opening = null;
        var afterResult = false;
        foreach (var turn in turns)
        {
            if (turn.Message.IsUser && !afterResult)
            {
                opening = null;
            }

            opening ??= turn.Calls.Count > 0 ? turn.Calls[0] : null;
            afterResult = turn.Answers is not null || afterResult && !turn.Message.IsAssistant;
        }

        return opening is not null && !opening.State.Exists();
    }

    private static JsonObject? LeaveOut(TargetRequest target, string why)
    {
        target.Changes.LeftOut(target.Effort is null ? Field : "reasoning_effort", why);
        return null;
    }
}
