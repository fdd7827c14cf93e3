using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Functions.Formats;

/// <summary>
/// Translates between one API's wire format and the router's own. An instance serves one request, so it may keep what it has read.
/// Routing, failover, caching and accounting are no part of it.
/// </summary>
internal interface IApiFormat
{
    ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body);

    /// <summary>Sees the outcome before the caller sees its end, streamed or not. An error that it gives is sent in the answer's place.</summary>
    ValueTask<Result<Answer>> EndAsync(Result<Answer> result) => new(result);

    /// <summary>The body of an unstreamed answer.</summary>
    ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now);
}
