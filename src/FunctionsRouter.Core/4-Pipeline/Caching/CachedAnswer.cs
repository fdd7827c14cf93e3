using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Caching;

/// <param name="Similarity">Set if it is the answer to a similar question, and not to this one.</param>
internal sealed record CachedAnswer(Answer Answer, bool IsFresh, double? Similarity = null);
