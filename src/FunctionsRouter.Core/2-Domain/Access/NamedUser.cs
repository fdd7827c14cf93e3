using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Access;

/// <summary>Finds the user that a request names, in any of the formats.</summary>
internal static class NamedUser
{
    /// <summary>The caller as that user. A user's token stays its user, whatever the request says.</summary>
    public static Result<Caller> Of(Caller caller, IReadOnlyDictionary<string, JsonElement> parameters, NativeRequest? native = null)
    {
        var (name, value) = FieldOf(parameters, native);
        if (caller.SignedIn is not null || !value.Exists())
        {
            return caller;
        }

        var id = value.ValueKind == JsonValueKind.Number ? value.GetRawText() : WithoutSession(value.Text());
        if (id is not null && EndUser.IsValid(id))
        {
            return caller with { User = new(id) };
        }

        // Without limits for users the field only labels the spend, and it is for the provider to refuse it.
        return caller.PerUser is not null ? EndUser.Invalid(name)
            : id is null ? caller
            : caller with { User = new(EndUser.Shortened(id)) };
    }

    private static (string Name, JsonElement Value) FieldOf(IReadOnlyDictionary<string, JsonElement> parameters, NativeRequest? native)
    {
        static bool IsSet(JsonElement value) => value.Exists() && !value.Is("");

        return native?.Body.Get("metadata").Get("user_id") is { } id && IsSet(id) ? ("metadata.user_id", id)
            : parameters.TryGetValue("user", out id) && IsSet(id) ? ("user", id)
            : parameters.TryGetValue("safety_identifier", out id) && IsSet(id) ? ("safety_identifier", id)
            : default;
    }

    // Claude Code sends JSON with its session in it, which would make each conversation a user with a new budget.
    private static string? WithoutSession(string? id) =>
        id is ['{', ..] && JsonText.ParseOrNothing(id) is var json && json.Get("session_id").IsText()
            ? new[] { json.Get("account_uuid").Text(), json.Get("device_id").Text(), id }.First(text => !string.IsNullOrEmpty(text))
            : id;
}
