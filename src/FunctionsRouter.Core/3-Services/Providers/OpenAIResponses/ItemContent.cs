namespace FunctionsRouter.Core.Providers;

/// <summary>Reads the text of an output item, whose parts are joined into one.</summary>
internal static class ItemContent
{
    public const string BetweenThoughts = "\n\n";

    private static readonly string[] Offsets = ["start_index", "end_index", "index"];

    public static string Text(JsonElement message) => string.Concat(message.Get("content").Items().Select(part => part.Get("text").Text()));

    public static string Refusal(JsonElement message) =>
        string.Concat(message.Get("content").Items().Select(part => part.Get("refusal").Text()));

    public static string Thoughts(JsonElement reasoning) =>
        string.Join(
            BetweenThoughts,
            reasoning.Get("summary").Items().Concat(reasoning.Get("content").Items()).Select(part => part.Get("text").Text())
        );

    public static IEnumerable<JsonElement> Logprobs(JsonElement message) =>
        message.Get("content").Items().SelectMany(part => part.Get("logprobs").Items());

    /// <summary>The annotations of all parts, counted in a text in which the message begins at <paramref name="offset"/>.</summary>
    public static IEnumerable<JsonElement> Annotations(JsonElement message, int offset = 0)
    {
        foreach (var part in message.Get("content").Items())
        {
            foreach (var given in part.Get("annotations").Items())
            {
                var annotation = given.Editable();
                foreach (var name in Offsets.Where(name => given.Get(name).Count() is not null))
                {
                    annotation[name] = given.Get(name).Count() + offset;
                }

                yield return RouterJson.Element(annotation);
            }

            offset += part.Get("text").Text()?.Length ?? 0;
        }
    }
}
