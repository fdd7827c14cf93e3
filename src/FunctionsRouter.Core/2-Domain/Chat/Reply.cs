using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Chat;

/// <summary>A whole answer or one piece of a streamed one, whichever provider it came from.</summary>
internal sealed record Reply
{
    public static readonly Reply Nothing = new();

    public IReadOnlyList<Choice> Choices { get; init; } = [];

    public TokenUsage? Usage { get; init; }

    /// <summary>An error that arrived inside a 200.</summary>
    public ProviderFailure? Failure { get; init; }

    /// <summary>The JSON in OpenAI's form: fields that we do not know are copied from it.</summary>
    public JsonElement Source { get; init; }

    /// <summary>For a <see cref="NativeRequest"/>: the event that this piece was read from.</summary>
    public JsonElement NativeEvent { get; init; }

    /// <summary>For a <see cref="NativeRequest"/>: the whole answer as Claude gave it, once it has ended.</summary>
    public JsonElement NativeMessage { get; init; }

    public Choice First => Choices.Count > 0 ? Choices[0] : new();

    public static Reply Of(Choice choice, TokenUsage? usage = null) => new() { Choices = [choice], Usage = usage };
}
