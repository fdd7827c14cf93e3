namespace FunctionsRouter.Core.Documents;

/// <summary>Asks for one level of a reduction: the request of step <paramref name="Source"/> is to become that of step <paramref name="Target"/>.</summary>
/// <param name="Room">In tokens. Null leaves it to the models' windows.</param>
internal sealed record PassInput(string Source, string Target, int Level, int? Room)
{
    public string Piece(int index) => $"{Target}/{Level}/{index}";
}

/// <param name="Pieces">The calls to make before the next level. With none, the target is ready.</param>
internal sealed record Pass(int Room, int Pieces, bool InOrder);

/// <summary>What a reduction needs done: at once inside a request, or as activities in a run.</summary>
internal interface IReductionSteps
{
    Task<Result<Pass>> PrepareAsync(PassInput input);

    /// <summary>Null once the step's answer is stored.</summary>
    Task<RouterError?> CallAsync(string step, string? purpose);
}
