using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>Lets a newcomer see routing work before having any provider key. Its answers say what they are.</summary>
internal static class SimulatedProvider
{
    public static UpstreamResponse Answer(Model model, UpstreamCall call)
    {
        var request = JsonElement.Parse(call.Body.Span);
        var answer = call.Path == OpenAIAdapter.EmbeddingsPath ? SimulatedEmbeddings.For(request) : Completion(model, request);
        var body = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(answer));
        return new(200, _ => null, body, body);
    }

    private static object Completion(Model model, JsonElement request)
    {
        var prompt = new Message(request.Get("messages").Items().LastOrDefault()).Text();
        var format = request.Get("response_format");
        var text =
            $"This answer is simulated: no real model was called. The router chose '{model.Id}' for \"{Spelling.Shorten(prompt)}\". "
            + "For real answers, set a provider's key, such as OPENAI_API_KEY, and start the router again.";
        var content = format.Get("type").Text() switch
        {
            "json_object" => RouterJson.Serialize(new { simulated = text }),
            "json_schema" => Example(format.Get("json_schema").Get("schema"))?.ToJsonString(),
            _ => text,
        };
        var choice = new { message = new { content }, finish_reason = FinishReasons.Stop };
        return new { choices = new[] { choice } };
    }

    /// <summary>Follows types, properties and enums. A schema that asks for more gets an invalid answer, as from a weak model.</summary>
    private static JsonNode? Example(JsonElement schema) =>
        schema.Get("enum").First().Node()
        ?? schema.Get("type").First().Or(schema.Get("type")).Text() switch
        {
            "string" => "simulated",
            "integer" or "number" => schema.Get("minimum").Node() ?? 0,
            "boolean" => false,
            "array" => new JsonArray(Example(schema.Get("items"))),
            _ => ExampleObject(schema.Get("properties")),
        };

    private static JsonObject ExampleObject(JsonElement properties) =>
        new(properties.Fields().DistinctBy(field => field.Name).Select(field => KeyValuePair.Create(field.Name, Example(field.Value))));
}
