using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Responses;

/// <summary>Checks the plain fields of a request to the Responses API, and gives them the chat format's names.</summary>
internal static class RequestFields
{
    private const int MaxMetadata = 16;

    private static readonly (string Must, Func<JsonElement, bool> Holds, string[] Names)[] Rules =
    [
        ("must be true or false.", IsBoolean, ["store", "background", "parallel_tool_calls"]),
        (
            "must be text.",
            JsonReading.IsText,
            ["instructions", "previous_response_id", "prompt_cache_key", "safety_identifier", "service_tier"]
        ),
        ("must be an object.", JsonReading.IsObject, ["text", "reasoning"]),
        ("must be text or a list of items.", value => value.IsText() || value.IsArray(), ["input"]),
        ("must be a list of names.", value => value.IsArray() && value.Items().All(JsonReading.IsText), ["include"]),
        (
            "must be a whole number from 1 to 100000000.",
            value => value.Count() is >= 1 and <= 100_000_000,
            ["max_output_tokens", "max_tool_calls"]
        ),
        ("must be a whole number from 0 to 20.", value => value.Count() <= 20, ["top_logprobs"]),
        ("must be auto or disabled.", value => value.Text() is "auto" or "disabled", ["truncation"]),
        ($"must be an object of up to {MaxMetadata} texts.", IsMetadata, ["metadata"]),
        ("belongs to chat completions. Send 'input'.", _ => false, ["messages"]),
        ("belongs to chat completions. A response has one answer.", value => value.Count() == 1, ["n"]),
        ("belongs to chat completions. Send 'text.format'.", _ => false, ["response_format"]),
        ("is kept at OpenAI, and not here. Send 'previous_response_id'.", _ => false, ["conversation"]),
        ("is kept at OpenAI, and not here. Send 'instructions'.", _ => false, ["prompt"]),
    ];

    // These are about the response as the router makes and keeps it, or about hosted tools.
    private static readonly string[] NotForProviders =
    [
        "input",
        "instructions",
        "tools",
        "store",
        "background",
        "previous_response_id",
        "metadata",
        "client_metadata",
        "stream_options",
        "max_tool_calls",
    ];

    public static RouterError? Check(JsonElement body)
    {
        foreach (var (must, holds, names) in Rules)
        {
            foreach (var name in names)
            {
                if (body.Get(name) is var value && value.Exists() && !holds(value))
                {
                    return Faults.At(name, must);
                }
            }
        }

        var format = body.Get("text").Get("format");
        return format.Exists() && format.Get("type").Text() is not ("text" or "json_object" or "json_schema")
                ? Faults.At("text.format.type", "must be text, json_object or json_schema.")
            : format.Get("type").Is("json_schema") && !format.Get("schema").IsObject()
                ? Faults.At("text.format.schema", "must be a JSON schema.")
            : body.Get("reasoning").Get("effort") is var effort && effort.Exists() && !effort.IsText()
                ? Faults.At("reasoning.effort", "must be text.")
            : body.Get("text").Get("verbosity") is var verbosity && verbosity.Exists() && !verbosity.IsText()
                ? Faults.At("text.verbosity", "must be text.")
            : ToolSet.Check(body.Get("tools"));
    }

    /// <summary>Fields that are not known here stay, for the provider.</summary>
    public static RequestReader.Fields Translate(RequestReader.Fields fields, Adjustments changes)
    {
        void Set(string name, JsonElement value)
        {
            if (value.Exists())
            {
                fields.Rest[name] = value;
            }
        }

        Array.ForEach(NotForProviders, name => fields.Take(name));
        var (text, reasoning, alternatives) = (fields.Take("text"), fields.Take("reasoning"), fields.Take("top_logprobs"));
        Set("max_completion_tokens", fields.Take("max_output_tokens"));
        Set("response_format", Format(text.Get("format")));
        Set("verbosity", text.Get("verbosity"));
        Set("reasoning_effort", reasoning.Get("effort"));
        if (fields.Take("include").Items().Any(name => name.Is("message.output_text.logprobs")) || alternatives.Count() > 0)
        {
            Set("logprobs", RouterJson.Element(true));
            Set("top_logprobs", alternatives);
        }

        if (!fields.Take("context_management").IsBlank())
        {
            changes.LeftOut("context_management", "the router compacts a conversation only when it is asked to");
        }

        return fields.Take("truncation").Is("auto") && fields.Options.OnOverflow is null
            ? fields with
            {
                Options = fields.Options with { OnOverflow = OverflowMethod.Truncate },
            }
            : fields;
    }

    /// <summary>An error of the chat request, under the name that the caller used.</summary>
    public static RouterError Renamed(RouterError error) =>
        error.Param switch
        {
            "messages" => Faults.At("input", "holds an empty prompt. Send some text, an image or a tool's output."),
            "response_format" => error with
            {
                Param = "text.format",
                Message = error.Message.Replace("'response_format'", "'text.format'", StringComparison.Ordinal),
            },
            _ => error,
        };

    private static JsonElement Format(JsonElement format)
    {
        if (!format.Get("type").Is("json_schema"))
        {
            return format.Get("type").Is("json_object") ? format : default;
        }

        var schema = format.Editable().Trimmed();
        schema.Remove("type");
        schema["name"] ??= "answer";
        return RouterJson.Element(new { type = "json_schema", json_schema = schema });
    }

    private static bool IsBoolean(JsonElement value) => value.ValueKind is JsonValueKind.True or JsonValueKind.False;

    private static bool IsMetadata(JsonElement value) =>
        value.IsObject() && value.GetPropertyCount() <= MaxMetadata && value.Fields().All(field => field.Value.IsText());
}
