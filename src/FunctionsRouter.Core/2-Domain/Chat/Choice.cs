namespace FunctionsRouter.Core.Chat;

internal sealed record Choice
{
    public int Index { get; init; }

    public string? Text { get; init; }

    public string? Reasoning { get; init; }

    public string? Refusal { get; init; }

    public IReadOnlyList<ToolCall> ToolCalls { get; init; } = [];

    public string? FinishReason { get; init; }

    public JsonElement Source { get; init; }

    public JsonElement SourceMessage => Source.Get("message").Or(Source.Get("delta"));

    /// <summary>Whether there is more here than a role or a finish reason.</summary>
    public bool HasOutput => !string.IsNullOrEmpty(Text) || !string.IsNullOrEmpty(Reasoning) || !IsPlainText;

    public bool IsPlainText =>
        string.IsNullOrEmpty(Refusal)
        && ToolCalls.Count == 0
        && !SourceMessage.Get("function_call").Or(SourceMessage.Get("audio")).Exists();
}
