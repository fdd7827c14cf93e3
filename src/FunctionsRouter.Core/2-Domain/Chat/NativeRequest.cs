using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <summary>
/// A request as it came in Anthropic's Messages format. Claude is sent this. Everything else, from planning to other vendors,
/// reads the chat request that it was translated to.
/// </summary>
/// <param name="Translated">That chat request, before the router changed anything in it.</param>
internal sealed record NativeRequest(JsonElement Body, ChatRequest Translated)
{
    private const int ShortestAnswer = 1024;

    /// <summary>The header `anthropic-version`.</summary>
    public string? Version { get; init; }

    /// <summary>What the translation changed or left out.</summary>
    public IReadOnlyCollection<(string Field, string Change)> Changes { get; init; } = [];

    /// <summary>The size of what Claude is sent beyond the translation.</summary>
    public long UntranslatedBytes { get; init; }

    /// <summary>Something that cannot be translated, and without which the request would mean something else.</summary>
    public string? NeedsClaudeFor { get; init; }

    /// <summary>The format requires `max_tokens`, so clients send a large one whatever the model. It gives way to the prompt.</summary>
    public static int FitToWindow(int maxTokens, PromptSize size, Model model)
    {
        var output = Math.Min(maxTokens, model.MaxOutputTokens ?? int.MaxValue);
        if (model.ContextWindow is not { } window || 2L * size.Estimate + output <= window || size.Estimate > 2L * window)
        {
            return maxTokens;
        }

        // Tokenizers differ, so a margin is kept where there is room for one.
        var prompt = size.Count();
        var room = window - prompt;
        return output <= room ? maxTokens : Math.Min(maxTokens, Math.Max(ShortestAnswer, Math.Max(room / 2, room - prompt / 3 - 32)));
    }

    /// <summary>The messages that the router has added, as for a second try. Null if it has rewritten the caller's.</summary>
    public IReadOnlyList<Message>? AddedIn(ChatRequest request)
    {
        var (given, now) = (Translated.Messages, request.Messages);
        if (ReferenceEquals(given, now))
        {
            return [];
        }

        var keepsAll = now.Count >= given.Count && given.Zip(now).All(pair => pair.First.Json.Raw().SequenceEqual(pair.Second.Json.Raw()));
        return keepsAll ? [.. now.Skip(given.Count)] : null;
    }
}
