namespace FunctionsRouter.Core.Queries;

/// <summary>One message of the user, as `balanced` sees it.</summary>
/// <param name="Difficulty">How likely a weaker model is to fail it, from 0 to 1.</param>
/// <param name="Features">The message as scores are learned for it.</param>
internal sealed record TurnDifficulty(double Difficulty, string QueryType, byte[] Features);
