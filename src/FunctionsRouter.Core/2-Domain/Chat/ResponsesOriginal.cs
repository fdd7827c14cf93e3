using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Chat;

/// <summary>
/// What a request to the Responses API held before it was translated, for a model that is called through that API.
/// It is stored with a background response.
/// </summary>
/// <param name="Fields">Those that the translation changes or has no place for.</param>
/// <param name="Items">The whole conversation, with its references resolved.</param>
/// <param name="Messages">What the items and the instructions were translated to.</param>
internal sealed record ResponsesOriginal(
    IReadOnlyDictionary<string, JsonElement> Fields,
    IReadOnlyList<JsonElement> Items,
    JsonElement Messages
)
{
    /// <summary>The field of an answer's message that holds such a model's output items.</summary>
    public const string OutputField = "output_items";

    public const string MaxToolCalls = "max_tool_calls";

    /// <summary>The tools that are not the caller's functions, whether the request offers them or one of its items does.</summary>
    public IReadOnlyList<JsonElement> HostedTools { get; init; } = [];

    /// <summary>The size of the items and tools that the translation leaves out.</summary>
    public long UntranslatedBytes { get; init; }

    /// <summary>`tool_choice` can be met only by a hosted tool.</summary>
    public bool ForcesHostedTool { get; init; }

    /// <summary>The key, or the user of a key, that asks. The gate sets it.</summary>
    [JsonIgnore]
    public string Subject { get; init; } = "";

    /// <summary>The provider's account is the caller's own, so it may name anything there. The gate sets it.</summary>
    [JsonIgnore]
    public bool OwnsAccount { get; init; }

    public JsonElement Field(string name) => Fields.GetValueOrDefault(name);

    /// <summary>Where the caller's messages stand among those that the router has added. Null if it has rewritten them.</summary>
    public Range? PlaceIn(IReadOnlyList<Message> messages)
    {
        var count = Messages.GetArrayLength();
        for (var start = 0; start + count <= messages.Count; start++)
        {
            if (
                Messages
                    .Items()
                    .Zip(messages.Skip(start))
                    .All(pair =>
                        pair.First.Raw().SequenceEqual(pair.Second.Json.Raw()) || JsonElement.DeepEquals(pair.First, pair.Second.Json)
                    )
            )
            {
                return start..(start + count);
            }
        }

        return null;
    }
}
