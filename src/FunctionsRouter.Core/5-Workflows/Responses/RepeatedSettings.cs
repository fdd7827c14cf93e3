namespace FunctionsRouter.Core.Responses;

/// <summary>The fields of a request that its response repeats, each with its default.</summary>
internal static class RepeatedSettings
{
    private static readonly (JsonEncodedText Name, byte[] Default)[] Plain =
    [
        .. JsonElement
            .Parse(
                """
                {
                  "background": false, "previous_response_id": null, "instructions": null, "tool_choice": "auto",
                  "parallel_tool_calls": true, "truncation": "disabled", "temperature": 1, "top_p": 1, "presence_penalty": 0,
                  "frequency_penalty": 0, "top_logprobs": 0, "max_output_tokens": null, "max_tool_calls": null, "metadata": {},
                  "safety_identifier": null, "prompt_cache_key": null
                }
                """
            )
            .Fields()
            .Select(field => (JsonEncodedText.Encode(field.Name), field.Value.Raw().ToArray())),
    ];

    private static readonly JsonElement Function = JsonElement.Parse("""{"description": null, "parameters": null, "strict": false}""");
    private static readonly JsonElement Reasoning = JsonElement.Parse("""{"effort": null, "summary": null}""");
    private static readonly JsonElement Schema = JsonElement.Parse("""{"name": "answer", "description": "", "strict": false}""");
    private static readonly JsonElement Text = JsonElement.Parse("""{"type": "text"}""");

    public static void Write(Utf8JsonWriter writer, JsonElement settings)
    {
        foreach (var (name, fallback) in Plain)
        {
            writer.WritePropertyName(name);
            if (settings.TryGetProperty(name.EncodedUtf8Bytes, out var value) && value.Exists())
            {
                value.WriteTo(writer);
            }
            else
            {
                writer.WriteRawValue(fallback, skipInputValidation: true);
            }
        }

        writer.WriteStartArray("tools");
        foreach (var tool in settings.Get("tools").Items())
        {
            WriteOver(writer, tool.Get("type").Is("function") ? Function : default, tool);
        }

        writer.WriteEndArray();
        writer.WritePropertyName("reasoning");
        WriteOver(writer, Reasoning, settings.Get("reasoning"));
        var format = settings.Get("text").Get("format");
        writer.WriteStartObject("text");
        writer.WritePropertyName("format");
        WriteOver(writer, format.Get("type").Is("json_schema") ? Schema : Text, format);
        writer.WriteIfAny("verbosity", settings.Get("text").Get("verbosity").Text());
        writer.WriteEndObject();
    }

    private static void WriteOver(Utf8JsonWriter writer, JsonElement defaults, JsonElement given)
    {
        writer.WriteStartObject();
        foreach (var field in given.Fields().Where(field => field.Value.Exists()))
        {
            field.WriteTo(writer);
        }

        foreach (var field in defaults.Fields().Where(field => !given.Get(field.Name).Exists()))
        {
            field.WriteTo(writer);
        }

        writer.WriteEndObject();
    }
}
