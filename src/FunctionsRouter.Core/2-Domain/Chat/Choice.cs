namespace FunctionsRouter.Core.Chat;

internal sealed record Choice
{
    public int Index { get; init; }

    public string? Text { get; init; }

    public string? Reasoning { get; init; }

    public string? Refusal { get; init; }

    public IReadOnlyList<ToolCall> ToolCalls { get; init; } = [];

    public string? FinishReason { get; init; }

    /// <summary>The provider's own finish reason, where it says more than ours.</summary>
    public string? NativeFinishReason { get; init; }

    /// <summary>The choice in OpenAI's form: `logprobs` and fields that we do not know are copied from it.</summary>
    public JsonElement Source { get; init; }

    /// <summary>The same for its message or delta: pictures, audio, citations and fields that we do not know.</summary>
    public JsonElement SourceMessage { get; init; }

    /// <summary>Whether there is more here than a role or a finish reason.</summary>
    public bool HasOutput => !string.IsNullOrEmpty(Text) || !string.IsNullOrEmpty(Reasoning) || !IsPlainText || HasAttachments;

    // Some servers send every field, with empty strings in those that do not apply.
    public bool IsPlainText =>
        string.IsNullOrEmpty(Refusal)
        && ToolCalls.Count == 0
        && SourceMessage.Get("function_call").IsBlank()
        && SourceMessage.Get("audio").Get("data").IsBlank()
        && SourceMessage.Get("audio").Get("transcript").IsBlank();

    /// <summary>Whether the message has a list or an object that can stand as an answer, such as pictures.</summary>
    public bool HasAttachments => SourceMessage.Fields().Any(IsAttachment);

    private static bool IsAttachment(JsonProperty field) =>
        field.NameEquals(ResponsesOriginal.OutputField)
            ? field.Value.Items().Any(item => item.Get("type").Text() is not ("message" or "reasoning"))
            : (field.Value.IsArray() || field.Value.IsObject())
                && !field.IsAmong(OwnFields.Message)
                && !field.IsAmong(
                    "audio",
                    "annotations",
                    "citations",
                    "reasoning_details",
                    "thinking_blocks",
                    "extra_content",
                    "provider_specific_fields",
                    "provider_metadata"
                )
                && !field.Value.IsBlank();
}
