using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Documents;

/// <summary>The one loop that reduces a prompt until it fits and is answered. Orchestrations replay it, so it does no I/O of its own.</summary>
internal static class Overflow
{
    public const string Purpose = "reduction";

    private const int MaxRounds = 8;
    private const int PiecesAtOnce = 8;

    public static bool Applies(OverflowMethod? method, RouterError? error) =>
        method is not (null or OverflowMethod.Error) && error?.Code == ErrorCode.ContextLengthExceeded;

    public static async Task<RouterError?> AnswerAsync(IReductionSteps steps, string step)
    {
        var round = 1;
        var input = new PassInput(step, $"{step}.{round}", Level: 0, Room: null);
        while (input is not null)
        {
            if (!(await steps.PrepareAsync(input)).TryGet(out var pass, out var error))
            {
                return error;
            }

            error = await CallAsync(steps, input, pass);
            if (error is null)
            {
                var isAnswered = pass.Pieces == 0;
                input = isAnswered ? null : input with { Level = input.Level + 1, Room = pass.Room };
            }
            else if (error.Code == ErrorCode.ContextLengthExceeded && round < MaxRounds)
            {
                // The provider counts more tokens than we do, or holds fewer than we thought.
                round++;
                input = new(pass.Pieces == 0 ? input.Target : input.Source, $"{step}.{round}", Level: 0, pass.Room / 2);
            }
            else
            {
                return error;
            }
        }

        return null;
    }

    private static Task<RouterError?> CallAsync(IReductionSteps steps, PassInput input, Pass pass) =>
        pass.Pieces == 0
            ? steps.CallAsync(input.Target, purpose: null)
            : BoundedParallel.RunAsync(pass.Pieces, pass.InOrder ? 1 : PiecesAtOnce, index => steps.CallAsync(input.Piece(index), Purpose));
}
