using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Planning;

/// <summary>What keeps a conversation on one member of a pool. It follows from the request alone, so every instance agrees.</summary>
/// <param name="Key">A digest.</param>
/// <param name="Source">What it was taken from, for explanations.</param>
internal sealed record Affinity(string Key, string Source)
{
    private const int OpeningLength = 2000;

    public static Affinity Of(RequestContext context, ModelRequest request) =>
        context.Session is { } session ? new(session, "its session")
        : SessionInBody(request) is { } key ? new(Digest.Of(key), "its session")
        : request is ChatRequest chat ? new(Digest.Of(Opening(chat)), "its first user message")
        : new(Digest.Of(context.Id), "chance");

    // Claude Code's user id is JSON with the session in it. Any other user id would put all of one user's conversations on one member.
    private static string? SessionInBody(ModelRequest request) =>
        request["prompt_cache_key"].Text() is { Length: > 0 } key ? key
        : request.Native?.Body.Get("metadata").Get("user_id").Text() is ['{', ..] user
            ? JsonText.ParseOrNothing(user).Get("session_id").Text()
        : null;

    // Not the instructions: apps put the time of day in them, and a Responses turn need not repeat them.
    // Nor the documents, which move on to stand before each new question.
    private static string Opening(ChatRequest request)
    {
        var own = request.Messages.Where(message =>
            message.IsUser && !(request.Notes?.Documents is not null && message.Content.Raw().StartsWith("\"<document name="u8))
        );
        return Excerpt.Of(own.FirstOrDefault(request.Messages[0]), OpeningLength);
    }
}
