namespace FunctionsRouter.Tests.Support;

internal static class TestJson
{
    /// <summary>Tests write JSON with single quotes, which need no escaping in C#.</summary>
    public static string Quoted(string json) => json.Replace('\'', '"');

    public static JsonElement Parse(string json) => JsonElement.Parse(Quoted(json));

    /// <summary>The value at a path such as <c>choices.0.message</c>, or an undefined element.</summary>
    public static JsonElement At(this JsonElement json, string path) =>
        path.Split('.')
            .Aggregate(
                json,
                (value, step) =>
                    value.IsArray() && int.TryParse(step, out var index) ? value.Items().ElementAtOrDefault(index) : value.Get(step)
            );

    public static string[] Each(this JsonElement list, string path) => [.. list.Items().Select(item => item.At(path).ToString())];
}
