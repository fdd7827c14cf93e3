using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Fits `response_format` to a model. What the model cannot enforce is asked for in words, since the router checks every answer anyway.</summary>
internal static class AnswerFormatFit
{
    private const string Field = "response_format";
    private const string AnyJson = "Answer with one valid JSON object and nothing else.";

    /// <summary>Gives the instruction to add to the system text, if one is needed.</summary>
    public static string? Apply(TargetRequest target, IReadOnlyList<Message> messages)
    {
        if (!target.WantsJson)
        {
            return null;
        }

        var rules = target.Rules;
        if (rules.JsonOutput == JsonOutput.WithoutTools && target["tools"].First().Exists())
        {
            return InWords(target, "this model does not take it together with tools");
        }

        if (!target.Schema.Exists())
        {
            return target.Format is { JsonMode: false } ? InWords(target, "this model has no JSON mode")
                : rules.NeedsJsonWord == true ? MentionJson(target, messages)
                : null;
        }

        if (rules.JsonOutput == JsonOutput.WithoutSchema && target.Format is { JsonMode: false })
        {
            return InWords(target, "this model takes no json_schema");
        }

        if (rules.JsonOutput == JsonOutput.WithoutSchema)
        {
            var instruction = Instruction(target);
            target.Replace(
                Field,
                new { type = "json_object" },
                "was sent as json_object, with its schema as an instruction: this model takes no json_schema"
            );
            return instruction;
        }

        if (target.Format is { IsResponses: false } && target[Field].Get("json_schema").Get("description").Exists())
        {
            target.Changes.LeftOut($"{Field}.json_schema.description");
        }

        return FittedSchema.IsNeeded(rules) ? FitSchema(target) : null;
    }

    private static string? FitSchema(TargetRequest target)
    {
        var fitted = new FittedSchema(target.Schema, target.Rules);
        if (!fitted.IsUsable)
        {
            return InWords(target, "this model takes no schema with free property names or recursion");
        }

        if (fitted.Tell(target.Changes, Field))
        {
            var named = target[Field].Get("json_schema").Editable();
            named["schema"] = fitted.Json;
            target.Parameters[Field] = RouterJson.Element(new JsonObject { ["type"] = "json_schema", ["json_schema"] = named });
        }

        return null;
    }

    // Later messages are not searched, so that the instruction is there on every turn or on none.
    private static string? MentionJson(TargetRequest target, IReadOnlyList<Message> messages)
    {
        if (
            messages
                .TakeWhile(message => !message.IsAssistant)
                .Any(message => message.Text().Contains("json", StringComparison.OrdinalIgnoreCase))
        )
        {
            return null;
        }

        target.Changes.Add(Field, "was repeated as an instruction: this model wants the prompt to mention JSON");
        return AnyJson;
    }

    private static string InWords(TargetRequest target, string why)
    {
        var instruction = Instruction(target);
        target.Take(Field);
        target.Changes.Add(Field, $"was sent as an instruction: {why}");
        return instruction;
    }

    private static string Instruction(TargetRequest target) =>
        target.Schema.Exists()
            ? $"Answer with one JSON value that fits this JSON Schema, and nothing else: {RouterJson.Serialize(target.Schema)}"
            : AnyJson;
}
