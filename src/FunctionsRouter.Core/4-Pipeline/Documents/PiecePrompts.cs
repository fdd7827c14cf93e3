using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Documents;

/// <summary>What a model is asked about one piece of a long text.</summary>
internal sealed class PiecePrompts(OverflowMethod method, ReduciblePrompt prompt, int room, Strategy strategy)
{
    public const string Nothing = "NOTHING";

    private const int FrameLength = 400;
    private const int LongestNotes = 8000;
    private const int CharactersPerWord = 7;

    private readonly int _length = (int)(room * ReduciblePrompt.SafeShare * prompt.CharactersPerToken);

    public int NotesLength => Math.Min(LongestNotes, _length / 5);

    /// <summary>Under a cap on cost a piece needs an output limit. This one holds the notes, and fits beside the piece.</summary>
    private int NotesTokens => Math.Max(1, Math.Min(NotesLength / 4, room / 7));

    public int PieceLength =>
        Math.Max(_length / 10, _length - prompt.Instruction.Length - FrameLength - (method == OverflowMethod.Refine ? NotesLength : 0));

    public ChatRequest For(string piece, int place, int count)
    {
        var job = method switch
        {
            OverflowMethod.Mapreduce => "Condense it to the facts that the task needs, keeping names, numbers and quotations exact.",
            OverflowMethod.Chunked => $"Carry out the task on this part alone. If it holds nothing for the task, reply {Nothing}.",
            _ => "Reply with notes for the task: all that still matters from your earlier notes, if any follow, and what this part adds.",
        };
        var words = NotesLength / CharactersPerWord;
        var system =
            $"You get part {place + 1} of {count} of a long text. {job} Use at most {words} words.\nThe task:\n{prompt.Instruction}";
        var request = prompt.Request.Aside(system, string.IsNullOrWhiteSpace(piece) ? "(empty)" : piece, model: null, NotesTokens);

        // To `balanced` a piece looks hard because it is long, though taking notes is not.
        var sensitivity = request.Options.CostSensitivity ?? (strategy == Strategy.Balanced && method != OverflowMethod.Chunked ? 1 : null);
        return request with { Options = request.Options with { QueryType = "summarization", CostSensitivity = sensitivity } };
    }
}
