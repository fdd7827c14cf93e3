using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Functions.Formats;

/// <summary>A format whose answers can be streamed. No two of these methods run at once, and none runs after the caller has left.</summary>
internal interface IStreamingFormat : IApiFormat
{
    void WritePiece(EventWriter events, Reply piece, string model);

    /// <summary>Without <see cref="Answer.Closing"/>, as from the cache, nothing of the answer has been written yet.</summary>
    void WriteEnd(EventWriter events, Answer answer, DateTimeOffset now);

    /// <summary>Ends a stream that has begun, if only with a heartbeat.</summary>
    void WriteError(EventWriter events, RouterError error);

    void WriteHeartbeat(EventWriter events) => events.WriteRaw(": waiting\n\n"u8);
}
