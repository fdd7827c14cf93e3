using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>Takes the fields that a model refuses off one object of a request, such as a message or a tool.</summary>
internal static class FieldFilter
{
    public static readonly string[] CacheMarks = ["cache_control", "prompt_cache_breakpoint"];

    /// <summary>Gives an edited copy, or null if every field stays.</summary>
    /// <param name="isTold">False for a field whose meaning reaches the model in another way.</param>
    public static JsonObject? Apply(
        JsonElement json,
        string path,
        TargetRequest target,
        Func<string, bool> stays,
        Func<string, bool>? isTold = null
    )
    {
        JsonObject? edited = null;
        foreach (var field in json.Fields())
        {
            // Clients send back the nulls and empty lists of an answer, and several vendors refuse them.
            var name = field.Name;
            var saysNothing = name != "content" && (!field.Value.Exists() || field.Value.IsArray() && field.Value.GetArrayLength() == 0);
            if (!saysNothing && (CacheMarks.Contains(name) ? target.TakesMark(name) : stays(name)))
            {
                continue;
            }

            (edited ??= json.Editable()).Remove(name);
            if (!saysNothing && isTold?.Invoke(name) != false)
            {
                target.Changes.LeftOut($"{path}.{name}");
            }
        }

        return edited;
    }

    public static bool HasMark(Message message) =>
        message.Content.Items().Append(message.Json).Any(json => CacheMarks.Any(name => json.Get(name).Exists()));
}
