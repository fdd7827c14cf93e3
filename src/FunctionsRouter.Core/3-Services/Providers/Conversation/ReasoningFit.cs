using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Fits the reasoning effort to a model, and then the sampling parameters, which depend on it.</summary>
internal static class ReasoningFit
{
    private const string Field = "reasoning_effort";

    public static void Apply(TargetRequest target, ChatRequest request)
    {
        if (target.Rules.Reasoning == ReasoningControl.None)
        {
            DropReasoning(target);
        }
        else
        {
            ChooseLevel(target);
            StopIfInTheWay(target, request);
        }

        FitSampling(target);
        if (target.Rules.Reasoning == ReasoningControl.Switch)
        {
            SetSwitch(target);
        }
    }

    private static void DropReasoning(TargetRequest target)
    {
        const string Why = "this model does not reason";
        target.Drop(Field, Why);
        if (target.Rules.OwnFields is not null)
        {
            target.Drop("thinking", Why);
        }
    }

    private static void ChooseLevel(TargetRequest target)
    {
        if (target.Effort is not { } asked)
        {
            // A server that the catalog does not know may have levels of its own.
            if (target.Rules.Efforts is not null || target.Format is not null)
            {
                target.Drop(Field, "this model has no such level");
            }
        }
        else if (target.Rules.Nearest(asked) is var level && level != asked)
        {
            target.Replace(
                Field,
                level,
                $"was changed from {RouterJson.Name(asked)} to {RouterJson.Name(level)}, the nearest level that this model has"
            );
        }
    }

    // Planning has left the model out if the caller's own effort is what stands in the way.
    private static void StopIfInTheWay(TargetRequest target, ChatRequest request)
    {
        var rules = target.Rules;
        var byDefault = target.Effort is null && !target["thinking"].Exists() && rules.DefaultEffort > Effort.None;
        if (!(target.Reasons || target.Thinks || byDefault) || rules.Unsupported?.Any(RequestNeeds.IsAboutReasoning) != true)
        {
            return;
        }

        if (request.Needs().Where(RequestNeeds.IsAboutReasoning).Intersect(rules.Unsupported).ToList() is not [var need, ..])
        {
            return;
        }

        var why = $"this model does not support {RequestNeeds.Describe(need)}";
        target.Drop("thinking", why);
        if (rules.CanStopReasoning())
        {
            target.Replace(Field, Effort.None, $"was set to none: {why}");
        }
        else
        {
            target.Drop(Field, why);
        }
    }

    private static void FitSampling(TargetRequest target)
    {
        var rules = target.Rules;
        string[] refused = rules.Sampling switch
        {
            Sampling.None => ["temperature", "top_p", "top_k"],
            Sampling.WithoutReasoning when (target.Effort ?? rules.DefaultEffort) != Effort.None =>
            [
                "temperature",
                "top_p",
                "frequency_penalty",
                "presence_penalty",
            ],
            Sampling.OneWithoutReasoning when target.Reasons || target.Thinks => ["temperature", "top_p", "top_k"],
            _ => [],
        };
        foreach (var name in refused)
        {
            target.Drop(
                name,
                rules.Sampling == Sampling.None ? "this model does not take it" : "this model does not take it while it reasons"
            );
        }

        if (rules.Sampling == Sampling.OneWithoutReasoning && target["temperature"].Exists())
        {
            target.Drop("top_p", "this model does not take it together with 'temperature'");
        }

        target.Clamp("temperature", 0, rules.MaxTemperature ?? double.MaxValue);
    }

    private static void SetSwitch(TargetRequest target)
    {
        if (target.Effort == Effort.None)
        {
            target.Take(Field);
            target.Replace(
                "thinking",
                new { type = "disabled" },
                $"was set to disabled, which is how this model takes a '{Field}' of none"
            );
        }
        else if (target.Thinks && (target["thinking"].Get("type").Is("adaptive") || target["thinking"].Get("budget_tokens").Exists()))
        {
            target.Replace("thinking", new { type = "enabled" }, "was sent as enabled, without its other settings");
        }
    }
}
