namespace FunctionsRouter.Core.Chat;

/// <summary>Writes replies in OpenAI's format. The caller opens and closes the object, and may add to it.</summary>
internal static class ReplyWriter
{
    public static void WriteCompletion(this Utf8JsonWriter writer, Reply reply, string id, DateTimeOffset created, string model)
    {
        Write(writer, reply, id, created, model, streamed: false, opens: true);
        reply.Usage?.WriteTo(writer);
    }

    /// <param name="opens">The first chunk names the role, and no other does, whichever models the chunks come from.</param>
    public static void WriteChunk(this Utf8JsonWriter writer, Reply piece, string id, DateTimeOffset created, string model, bool opens) =>
        Write(writer, piece, id, created, model, streamed: true, opens);

    public static void WriteToolCalls(this Utf8JsonWriter writer, IReadOnlyList<ToolCall> calls, bool streamed)
    {
        if (calls.Count == 0)
        {
            return;
        }

        writer.WriteStartArray("tool_calls");
        foreach (var (position, call) in calls.Index())
        {
            var type = call.IsCustom ? "custom" : "function";
            writer.WriteStartObject();
            if (streamed)
            {
                writer.WriteNumber("index", call.Index ?? position);
            }

            writer.WriteIfAny("id", call.Id);
            writer.WriteIfAny("type", call.Id is null ? null : type);
            writer.WriteStartObject(type);
            writer.WriteIfAny("name", call.Name);
            writer.WriteString(call.IsCustom ? "input" : "arguments", call.Arguments);
            writer.WriteEndObject();
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    private static void Write(
        Utf8JsonWriter writer,
        Reply reply,
        string id,
        DateTimeOffset created,
        string model,
        bool streamed,
        bool opens
    )
    {
        writer.WriteString("id", id);
        writer.WriteString("object", streamed ? "chat.completion.chunk" : "chat.completion");
        writer.WriteNumber("created", created.ToUnixTimeSeconds());
        writer.WriteString("model", model);
        writer.WriteStartArray("choices");
        foreach (var choice in reply.Choices)
        {
            writer.WriteStartObject();
            writer.WriteNumber("index", choice.Index);
            var namesRole = opens || choice.Index > 0 && choice.SourceMessage.Get("role").Exists();
            WriteMessage(writer, choice, streamed, namesRole);
            writer.WriteString("finish_reason", choice.FinishReason);
            if (!streamed && choice.Source.Get("logprobs").ValueKind == JsonValueKind.Undefined)
            {
                writer.WriteNull("logprobs");
            }

            writer.WriteOthers(choice.Source, "index", "message", "delta", "finish_reason");
            writer.WriteEndObject();
        }

        writer.WriteEndArray();

        // OpenAI sends a null fingerprint, which its own schema forbids.
        writer.WriteIfAny("system_fingerprint", reply.Source.Get("system_fingerprint").Text());
        writer.WriteOthers(reply.Source, "id", "object", "created", "model", "choices", "usage", "router", "system_fingerprint");
    }

    private static void WriteMessage(Utf8JsonWriter writer, Choice choice, bool streamed, bool opens)
    {
        writer.WriteStartObject(streamed ? "delta" : "message");
        writer.WriteIfAny("role", opens ? "assistant" : null);
        if (streamed)
        {
            writer.WriteIfAny("content", choice.Text);
            writer.WriteIfAny("refusal", choice.Refusal);
        }
        else
        {
            writer.WriteString("content", choice.Text);
            writer.WriteString("refusal", choice.Refusal);
        }

        writer.WriteIfAny("reasoning_content", choice.Reasoning);
        writer.WriteToolCalls(choice.ToolCalls, streamed);

        // Provider-bound state is left out here: it travels in the tool call's id.
        writer.WriteOthers(
            choice.SourceMessage,
            "role",
            "content",
            "refusal",
            "reasoning_content",
            "reasoning",
            "tool_calls",
            "extra_content",
            "thought_signature",
            "reasoning_details"
        );
        writer.WriteEndObject();
    }
}
