using Json.Schema;

namespace FunctionsRouter.Tests.Support;

internal static class Expect
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static void Json(string expected, JsonElement actual) =>
        Assert.True(
            actual.ValueKind != JsonValueKind.Undefined && JsonElement.DeepEquals(TestJson.Parse(expected), actual),
            $"Expected {expected}\nbut got {actual}"
        );

    public static void Conforms(JsonSchema schema, JsonElement value)
    {
        var result = schema.Evaluate(value, new() { OutputFormat = OutputFormat.List });
        var faults = (result.Details ?? []).SelectMany(detail =>
            detail.Errors?.Select(error => $"{detail.InstanceLocation}: {error.Value}") ?? []
        );
        Assert.True(result.IsValid, $"{string.Join('\n', faults.Take(20))}\nin {Spelling.Shorten($"{value}", 1500)}");
    }

    /// <summary>One schema of an OpenAPI document.</summary>
    public static JsonSchema Schema(JsonElement document, string reference)
    {
        // OpenAI's document still has the "nullable" of OpenAPI 3.0 in places.
        static JsonNode? Modern(JsonElement json) =>
            json.IsArray() ? new JsonArray([.. json.Items().Select(Modern)])
            : !json.IsObject() ? json.Node()
            : new JsonObject(
                json.Fields()
                    .Where(field => field.Name is not ("nullable" or "x-oaiMeta" or "$recursiveRef" or "$recursiveAnchor"))
                    .Select(field => KeyValuePair.Create(field.Name, Modern(field.Value)))
            )
                is var copy
            && json.Get("nullable").IsTrue()
                ? new JsonObject { ["anyOf"] = new JsonArray(copy, new JsonObject { ["type"] = "null" }) }
            : copy;
        var whole = new JsonObject
        {
            ["$ref"] = reference,
            ["components"] = new JsonObject { ["schemas"] = Modern(document.At("components.schemas")) },
        };
        return JsonSchema.Build(RouterJson.Element(whole), new() { SchemaRegistry = new(), Dialect = Dialect.Draft202012 });
    }

    /// <summary>The path in a variable, or the test is skipped.</summary>
    public static string PathFrom(string variable)
    {
        var path = Environment.GetEnvironmentVariable(variable);
        Assert.SkipWhen(string.IsNullOrEmpty(path), $"{variable} is not set.");
        return path;
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "FunctionsRouter.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
