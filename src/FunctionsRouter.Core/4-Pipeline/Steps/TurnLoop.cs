namespace FunctionsRouter.Core.Steps;

/// <param name="Limit">Null after a final answer.</param>
internal sealed record LastTurn(int Turn, string? Limit);

/// <summary>Reason and act, until there is a final answer or a limit is reached. Orchestrations replay it, so it does no I/O of its own.</summary>
internal static class TurnLoop
{
    public static async Task<Result<LastTurn>> RunAsync(ITurns turns)
    {
        for (var turn = 0; ; turn++)
        {
            if (!(await turns.AskAsync(turn)).TryGet(out var calls, out var error))
            {
                return error;
            }

            // Tools act on the world, so they are not called when no turn is left to read their results.
            var limit = turns.LimitAfter(turn);
            if (calls > 0 && limit is not null)
            {
                return new LastTurn(turn, limit);
            }

            await BoundedParallel.RunAsync(
                calls,
                turns.CallsAtOnce,
                async call =>
                {
                    await turns.CallToolAsync(turn, call);
                    return null;
                }
            );
            if (!(await turns.AdvanceAsync(turn, calls)).TryGet(out var isFinal, out error))
            {
                return error;
            }

            if (isFinal || limit is not null)
            {
                return new LastTurn(turn, isFinal ? null : limit);
            }
        }
    }
}
