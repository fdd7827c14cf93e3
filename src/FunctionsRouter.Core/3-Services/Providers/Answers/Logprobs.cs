using System.Text;

namespace FunctionsRouter.Core.Providers;

/// <summary>Writes other providers' log probabilities in OpenAI's form.</summary>
internal static class Logprobs
{
    public static JsonObject? Of(IEnumerable<JsonObject> tokens) =>
        tokens.ToJsonArray() is { Count: > 0 } content ? new() { ["content"] = content, ["refusal"] = null } : null;

    /// <param name="alternatives">Null for a token that is itself an alternative.</param>
    public static JsonObject Token(string? text, double logprob, IEnumerable<JsonObject>? alternatives)
    {
        var token = new JsonObject
        {
            ["token"] = text ?? "",
            ["logprob"] = logprob,
            ["bytes"] = Encoding.UTF8.GetBytes(text ?? "").Select(value => JsonValue.Create(value)).ToJsonArray(),
        };
        if (alternatives is not null)
        {
            token["top_logprobs"] = alternatives.ToJsonArray();
        }

        return token;
    }
}
