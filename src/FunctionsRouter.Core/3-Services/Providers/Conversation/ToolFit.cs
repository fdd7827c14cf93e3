using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Structured;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Fits the offered tools to a model.</summary>
internal static class ToolFit
{
    private const string Field = "tools";

    public static void Apply(TargetRequest target)
    {
        if (target.Rules.ToolChoiceNone == false && target["tool_choice"].Is("none"))
        {
            target.Drop(Field, "this model would ignore a 'tool_choice' of none");
        }

        if (!target[Field].First().Exists())
        {
            target.Take(Field);
            target.Drop("tool_choice", "no tools are sent");
            target.Drop("parallel_tool_calls", "no tools are sent");
            return;
        }

        var tools = target[Field].Items().Select(tool => (Given: tool, Fitted: Fit(tool, target))).ToList();
        if (tools.Exists(tool => tool.Fitted is not null))
        {
            target.Parameters[Field] = RouterJson.Element(tools.Select(tool => tool.Fitted ?? tool.Given.Node()).ToJsonArray());
        }
    }

    /// <summary>What is wrong with a call to a strict tool, where the model was not held to the tool's whole schema.</summary>
    public static ProviderFailure? Judge(Reply reply, ModelRequest request, ParameterRules rules)
    {
        if (!FittedSchema.IsNeeded(rules))
        {
            return null;
        }

        var strict = request[Field].Items().Select(tool => tool.Get("function")).Where(function => function.Get("strict").IsTrue());
        foreach (
            var call in reply.Choices.Where(choice => choice.FinishReason != FinishReasons.Length).SelectMany(choice => choice.ToolCalls)
        )
        {
            var parameters = strict.FirstOrDefault(function => function.Get("name").Text() == call.Name).Get("parameters");
            if (
                parameters.Exists()
                && SafeSchema.Build(parameters).TryGet(out var schema, out _)
                && schema.Problems(JsonText.ParseOrNothing(call.Arguments)) is { Count: > 0 } problems
            )
            {
                var message = $"The arguments of the call to '{call.Name}' do not fit its schema. {string.Join(' ', problems)}";
                return new(Outcome.InvalidOutput, message) { RawAnswer = Spelling.Shorten(call.Arguments, AnswerFormat.MaxRawAnswer) };
            }
        }

        return null;
    }

    /// <summary>Null if the tool can go as it is.</summary>
    private static JsonObject? Fit(JsonElement tool, TargetRequest target)
    {
        var given = tool.Get("function");
        var outer = FieldFilter.Apply(tool, "tools[]", target, name => name is "type" or "function" || target.Format is null);
        var function = FieldFilter.Apply(
            given,
            "tools[].function",
            target,
            name =>
                name is "name" or "description" or "parameters" || target.Format is null || name == "strict" && target.Format.StrictTools
        );
        if (target.Rules.RootUnions == false && RootUnion.IsIn(given.Get("parameters")))
        {
            (function ??= given.Editable())["parameters"] = RootUnion.Flatten(given.Get("parameters"));
            target.Changes.Add(
                "tools[].function.parameters",
                "was sent as one object: this model takes no anyOf, oneOf or allOf at the root"
            );
            if (function.Remove("strict") && given.Get("strict").IsTrue())
            {
                target.Changes.LeftOut("tools[].function.strict", "the router checks the arguments instead");
            }
        }
        else if (given.Get("strict").IsTrue() && FittedSchema.IsNeeded(target.Rules))
        {
            var fitted = new FittedSchema(given.Get("parameters"), target.Rules);
            if (!fitted.IsUsable)
            {
                (function ??= given.Editable()).Remove("strict");
                target.Changes.LeftOut(
                    "tools[].function.strict",
                    "the schema has free property names or recursion, so the router checks the arguments instead"
                );
            }
            else if (fitted.Tell(target.Changes, Field))
            {
                (function ??= given.Editable())["parameters"] = fitted.Json;
            }
        }

        if (function is not null)
        {
            (outer ??= tool.Editable())["function"] = function;
        }

        return outer;
    }
}
