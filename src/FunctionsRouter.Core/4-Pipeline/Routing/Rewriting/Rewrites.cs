using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Routing;

/// <summary>Puts a rewritten question into its request.</summary>
internal static class Rewrites
{
    /// <summary>The last text of the last message, if that is a user's.</summary>
    public static JsonElement QuestionOf(ChatRequest request) =>
        request.Messages[^1].IsUser ? request.Messages[^1].TextValues().LastOrDefault() : default;

    public static ChatRequest With(this ChatRequest request, RewriteReport report) =>
        request.Noting(notes => notes with { Rewrite = report }) with
        {
            Options = request.Options with { RewriteQuery = null },
            Messages = report.Rewritten is { } text
                ? [.. request.Messages.SkipLast(1), Replaced(request.Messages[^1], text)]
                : request.Messages,
        };

    /// <summary>A run rewrites once, and its later activities read that back.</summary>
    public static Task PutRewriteAsync(this IStepStore stepStore, string step, RewriteReport report) =>
        stepStore.WriteAsync($"rewrite/{step}", report);

    public static async ValueTask<ChatRequest> AsRewrittenAsync(this IStepStore stepStore, string step, ChatRequest request) =>
        request.Options.RewriteQuery is not null && await stepStore.ReadAsync<RewriteReport>($"rewrite/{step}") is { } report
            ? request.With(report)
            : request;

    // Pictures, other texts and cache marks stay where they are.
    private static Message Replaced(Message message, string text)
    {
        if (message.Content.Node() is not JsonArray parts || parts.LastOrDefault(part => part!["text"] is not null) is not { } question)
        {
            return message.WithText(text);
        }

        question["text"] = text;
        return message.With("content", parts);
    }
}
