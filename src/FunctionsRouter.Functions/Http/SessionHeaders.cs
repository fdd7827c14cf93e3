using FunctionsRouter.Core.State;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Functions.Http;

/// <summary>Finds the caller's name for its conversation: in our header, or in one that a known client sends anyway.</summary>
internal static class SessionHeaders
{
    public const string Own = "x-session-id";

    /// <summary>Langfuse drops a longer one.</summary>
    private const int LongestName = 199;

    private static readonly string[] All = [Own, "x-claude-code-session-id", "session-id", "session_id", "thread-id"];

    public static string? Read(HttpRequest request) => Find(request) is { } session ? Digest.Of(session) : null;

    /// <summary>For traces, in which people look it up.</summary>
    public static string? ReadName(HttpRequest request) => Find(request) is var name && name?.Length > LongestName ? Digest.Of(name) : name;

    private static string? Find(HttpRequest request) =>
        All.Select(name => request.Headers[name].ToString()).FirstOrDefault(value => value.Length > 0);
}
