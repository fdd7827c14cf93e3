namespace FunctionsRouter.Core.Chat;

/// <summary>Writes replies in OpenAI's format. The caller opens and closes the object, and may add to it.</summary>
internal static class ReplyWriter
{
    public static void WriteCompletion(this Utf8JsonWriter writer, Reply reply, string id, DateTimeOffset created, string model)
    {
        Write(writer, reply, id, created, model, opened: null);
        reply.Usage?.WriteTo(writer);
    }

    /// <param name="opened">The choices that the stream has begun. The first chunk of each names the role, and no other does.</param>
    public static void WriteChunk(
        this Utf8JsonWriter writer,
        Reply piece,
        string id,
        DateTimeOffset created,
        string model,
        HashSet<int> opened
    ) => Write(writer, piece, id, created, model, opened);

    public static void WriteChoices(this Utf8JsonWriter writer, Reply reply, HashSet<int>? opened = null)
    {
        writer.WriteStartArray("choices");
        foreach (var choice in reply.Choices)
        {
            writer.WriteStartObject();
            writer.WriteNumber("index", choice.Index);
            WriteMessage(writer, choice, streamed: opened is not null, opens: opened?.Add(choice.Index) ?? true);
            writer.WriteString("finish_reason", choice.FinishReason);
            if (choice.Source.Get("native_finish_reason").ValueKind == JsonValueKind.Undefined)
            {
                writer.WriteIfAny("native_finish_reason", choice.NativeFinishReason);
            }

            if (opened is null && choice.Source.Get("logprobs").ValueKind == JsonValueKind.Undefined)
            {
                writer.WriteNull("logprobs");
            }

            writer.WriteOthers(choice.Source, OwnFields.Choice);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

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
            writer.WriteOthers(call.Source.Get(type), OwnFields.Function);
            writer.WriteEndObject();
            writer.WriteOthers(call.Source, OwnFields.ToolCall);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter writer, Reply reply, string id, DateTimeOffset created, string model, HashSet<int>? opened)
    {
        writer.WriteString("id", id);
        writer.WriteString("object", opened is null ? "chat.completion" : "chat.completion.chunk");
        writer.WriteNumber("created", created.ToUnixTimeSeconds());
        writer.WriteString("model", model);
        writer.WriteChoices(reply, opened);
        foreach (var field in reply.Source.Fields())
        {
            // OpenAI sends a null fingerprint, which its own schema forbids.
            if (!field.IsAmong(OwnFields.Completion) && (field.Value.Exists() || !field.NameEquals("system_fingerprint")))
            {
                field.WriteTo(writer);
            }
        }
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
        writer.WriteOthers(choice.SourceMessage, OwnFields.Message);
        writer.WriteEndObject();
    }
}
