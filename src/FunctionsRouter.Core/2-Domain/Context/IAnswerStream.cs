using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Context;

/// <summary>Where the pieces of a streamed answer go. Writing to a caller who has left does nothing.</summary>
internal interface IAnswerStream
{
    bool HasOutput { get; }

    ValueTask WriteAsync(Reply piece, Model from);
}
