namespace FunctionsRouter.Core.Json;

/// <summary>
/// JSON Merge Patch (RFC 7396): objects are merged, null clears, and anything else replaces.
/// Names match as in <see cref="ShapeReader"/>, and those that are unknown or repeated stay in the result for it to report.
/// </summary>
internal static class MergePatch
{
    public static JsonElement Apply(JsonElement target, JsonElement patch) =>
        RouterJson.Parse(RouterJson.Write(writer => Write(writer, target, patch)));

    private static void Write(Utf8JsonWriter writer, JsonElement target, JsonElement patch)
    {
        if (!patch.IsObject() || !target.IsObject())
        {
            patch.WriteTo(writer);
            return;
        }

        var untouched = target.Fields().ToList();
        writer.WriteStartObject();
        foreach (var field in patch.Fields())
        {
            var index = untouched.FindIndex(old => Spelling.Same(old.Name, field.Name));
            if (index < 0 || field.Value.Exists())
            {
                writer.WritePropertyName(field.Name);
                Write(writer, index < 0 ? default : untouched[index].Value, field.Value);
            }

            if (index >= 0)
            {
                untouched.RemoveAt(index);
            }
        }

        untouched.ForEach(field => field.WriteTo(writer));
        writer.WriteEndObject();
    }
}
