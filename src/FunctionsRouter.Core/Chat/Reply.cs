using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Chat;

/// <summary>A whole answer or one piece of a streamed one, whichever provider it came from.</summary>
internal sealed record Reply
{
    public static readonly Reply Nothing = new();

    public IReadOnlyList<Choice> Choices { get; init; } = [];

    public TokenUsage? Usage { get; init; }

    /// <summary>An error that arrived inside a 200.</summary>
    public ProviderFailure? Failure { get; init; }

    /// <summary>The JSON in OpenAI's form, if it came that way: fields that we do not know are copied from it.</summary>
    public JsonElement Source { get; init; }

    public Choice First => Choices.Count > 0 ? Choices[0] : new();

    public static Reply Of(Choice choice, TokenUsage? usage = null) => new() { Choices = [choice], Usage = usage };
}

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

/// <summary>A tool call, or in a stream a piece of one.</summary>
internal sealed record ToolCall(int? Index, string? Id, string? Name, string Arguments)
{
    /// <summary>The call is to one of OpenAI's custom tools, whose input is free text.</summary>
    public bool IsCustom { get; init; }

    /// <summary>JSON that the provider needs back with this call, such as a thinking signature.</summary>
    public string? ProviderState { get; init; }
}

internal static class FinishReasons
{
    public const string Stop = "stop";
    public const string Length = "length";
    public const string ToolCalls = "tool_calls";
    public const string ContentFilter = "content_filter";
}
