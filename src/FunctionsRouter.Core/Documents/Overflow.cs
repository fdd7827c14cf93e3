using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Documents;

internal enum OverflowMethod
{
    Error,
    Truncate,
    Tfidf,
    Textrank,
    Mapreduce,
    Chunked,
    Refine,
}

/// <summary>Asks for one level of a reduction: the request of step <paramref name="Source"/> is to become that of step <paramref name="Target"/>.</summary>
/// <param name="Room">In tokens. Null leaves it to the models' windows.</param>
internal sealed record PassOrder(string Source, string Target, int Level, int? Room)
{
    public string Piece(int index) => $"{Target}/{Level}/{index}";
}

/// <param name="Pieces">The calls to make before the next level. With none, the target is ready.</param>
internal sealed record Pass(int Room, int Pieces, bool InOrder);

/// <summary>What a reduction needs done: at once inside a request, or as activities in a run.</summary>
internal interface IReductionSteps
{
    Task<Result<Pass>> PrepareAsync(PassOrder order);

    /// <summary>Null once the step's answer is on the shelf.</summary>
    Task<RouterError?> CallAsync(string step, string? purpose);
}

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
        var order = new PassOrder(step, $"{step}.{round}", Level: 0, Room: null);
        while (order is not null)
        {
            if (!(await steps.PrepareAsync(order)).TryGet(out var pass, out var error))
            {
                return error;
            }

            error = await CallAsync(steps, order, pass);
            if (error is null)
            {
                var isAnswered = pass.Pieces == 0;
                order = isAnswered ? null : order with { Level = order.Level + 1, Room = pass.Room };
            }
            else if (error.Code == ErrorCode.ContextLengthExceeded && round < MaxRounds)
            {
                // The provider counts more tokens than we do, or holds fewer than we thought.
                round++;
                order = new(pass.Pieces == 0 ? order.Target : order.Source, $"{step}.{round}", Level: 0, pass.Room / 2);
            }
            else
            {
                return error;
            }
        }

        return null;
    }

    private static Task<RouterError?> CallAsync(IReductionSteps steps, PassOrder order, Pass pass) =>
        pass.Pieces == 0
            ? steps.CallAsync(order.Target, purpose: null)
            : Workers.RunAsync(pass.Pieces, pass.InOrder ? 1 : PiecesAtOnce, index => steps.CallAsync(order.Piece(index), Purpose));
}
