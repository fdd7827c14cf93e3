using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Responses;

/// <summary>Makes a background response from the routing result of its run.</summary>
internal static class RunAnswer
{
    private static readonly string[] OfMessage =
    [
        "tool_calls",
        "reasoning_content",
        "refusal",
        "images",
        "audio",
        "annotations",
        "citations",
        "content_blocks",
    ];
    private static readonly string[] OfChoice = ["finish_reason", "native_finish_reason", "logprobs"];

    public static ResponseDocument Finish(ResponseDocument response, ToolNames names, JsonElement result)
    {
        var wantsJson = response.Settings.Get("text").Get("format").Get("type").Text() is not (null or "text");
        var reply = new OpenAIReader(returnsReasoning: false).Read(Completion(result, wantsJson));
        var output = new ResponseOutput(response.Id, names);
        output.Add(reply);
        return output.Finish(
            response with
            {
                Model = result.Get("model_used").ToString(),
            },
            reply,
            result.Get("timestamp").GetDateTimeOffset(),
            writer =>
            {
                writer.WriteStartObject("router");
                writer.WriteOthers(result, [.. OfMessage, .. OfChoice, "answer", "usage", "provider_fields"]);
                writer.WriteEndObject();
            }
        );
    }

    private static JsonElement Completion(JsonElement result, bool wantsJson)
    {
        JsonObject Level(string name, params string[] fields)
        {
            var level = result.Get("provider_fields").Get(name).Editable();
            Array.ForEach(fields, field => level[field] = result.Get(field).Node());
            return level;
        }

        // A routing result holds a JSON answer as a value, and not as text. A named route may have asked for it too.
        var answer = result.Get("answer");
        var isValue =
            answer.Exists() && !answer.IsText() || wantsJson && result.Get("tool_calls").IsBlank() && result.Get("refusal").IsBlank();
        var (completion, choice, message) = (Level("completion", "usage"), Level("choice", OfChoice), Level("message", OfMessage));
        message["content"] = isValue ? answer.GetRawText() : answer.Text();
        choice["message"] = message;
        completion["choices"] = new JsonArray(choice);
        return RouterJson.Element(completion);
    }
}
