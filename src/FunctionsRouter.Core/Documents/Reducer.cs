using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Documents;

/// <summary>Prepares one level of a reduction: either the requests for its pieces, or the reduced request itself.</summary>
internal sealed class Reducer(Dispatcher dispatcher)
{
    private const int MaxPieces = 5000;
    private const string CutMark = " [...]";

    /// <summary>If models do not shorten the text within this many levels, `tfidf` finishes the job.</summary>
    private const int MaxLevels = 5;

    /// <summary>It does so too once a level leaves this share of the text, or more.</summary>
    private const double StalledShare = 0.9;

    public async Task<Result<Pass>> PrepareAsync(RequestContext context, IShelf shelf, ChatRequest source, PassOrder order)
    {
        var method = source.Options.OnOverflow!.Value;
        var room = order.Room ?? dispatcher.LargestRoom(context, source) ?? source.Size.Estimate * 2 / 3;
        if (!Material.Of(source, room).TryGet(out var material, out var error))
        {
            return error;
        }

        var previous = order with { Level = order.Level - 1 };
        var before = order.Level == 0 ? null : await shelf.ReadAsync<Layout>(LayoutName(previous));
        var bodies = before is null ? [.. material.Texts.Select(text => text.Body)] : await GatherAsync(shelf, before, previous, method);
        var length = bodies.Sum(body => (long)body.Length);
        var isShrinking = before is null || length < before.Length * StalledShare;
        var callsModels = method >= OverflowMethod.Mapreduce && order.Level < MaxLevels && isShrinking;

        var prompts = new PiecePrompts(method, material, room);
        List<string> Cut(string body, LongText text) =>
            callsModels && body.Length > text.Share ? [.. Passages.Pieces(body, prompts.PieceLength)] : [];
        var pieces = bodies.Zip(material.Texts, Cut).ToList();
        var count = pieces.Sum(list => list.Count);
        if (count > MaxPieces)
        {
            return new RouterError(
                ErrorCode.RequestTooLarge,
                $"Reducing this prompt to {room} tokens would take {count} calls, and the limit is {MaxPieces}. Use tfidf, or a larger model."
            );
        }

        var callsSoFar = before?.Calls ?? 0;
        if (count == 0)
        {
            var fitting = bodies.Zip(material.Texts, (body, text) => Shorten(body, text.Share, material.Instruction, method));
            await shelf.PutRequestAsync(order.Target, WithReport(material.With(fitting), source, order.Level, callsSoFar));
            return new Pass(room, Pieces: 0, InOrder: false);
        }

        var inOrder = method == OverflowMethod.Refine;
        await PutPiecesAsync(shelf, order, pieces, prompts, carriesNotes: inOrder);
        var parts = pieces.Zip(bodies, (list, body) => new Part(list.Count, list.Count == 0 ? body : null));
        await shelf.WriteAsync(LayoutName(order), new Layout([.. parts], length, callsSoFar + count));
        return new Pass(room, count, inOrder);
    }

    private static string LayoutName(PassOrder order) => $"layout/{order.Target}/{order.Level}";

    private static ChatRequest WithReport(ChatRequest reduced, ChatRequest source, int levels, int calls)
    {
        var notes = source.Notes ?? new();
        var earlier = notes.Reduction;
        var report = new ReductionReport(
            source.Options.OnOverflow!.Value,
            OriginalTokens: earlier?.OriginalTokens ?? source.Size.Estimate,
            ReducedTokens: reduced.Size.Estimate,
            Passes: (earlier?.Passes ?? 0) + Math.Max(1, levels),
            Pieces: (earlier?.Pieces ?? 0) + calls
        );
        return reduced with { Notes = notes with { Reduction = report } };
    }

    private static Task PutPiecesAsync(IShelf shelf, PassOrder order, List<List<string>> pieces, PiecePrompts prompts, bool carriesNotes)
    {
        var all = pieces.SelectMany(list => list.Select((text, place) => (Text: text, Place: place, list.Count)));
        return Parallel.ForEachAsync(
            all.Index(),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (entry, _) =>
            {
                var (index, piece) = entry;
                var carry = carriesNotes && piece.Place > 0 ? new Carry(order.Piece(index - 1), prompts.NotesLength) : null;
                await shelf.PutRequestAsync(order.Piece(index), prompts.For(piece.Text, piece.Place, piece.Count), carry);
            }
        );
    }

    private static string Shorten(string body, int share, string instruction, OverflowMethod method) =>
        method switch
        {
            _ when body.Length <= share => body,
            OverflowMethod.Truncate => body[..Passages.StartLength(body, Math.Max(0, share - CutMark.Length))] + CutMark,
            OverflowMethod.Textrank => new SentencePicker(body, instruction, share / 2).ByTextRank(share),
            _ => new SentencePicker(body, instruction, share / 2).ByTfIdf(share),
        };

    private static async Task<List<string>> GatherAsync(IShelf shelf, Layout layout, PassOrder order, OverflowMethod method)
    {
        var bodies = new List<string>();
        var first = 0;
        foreach (var part in layout.Parts)
        {
            // Under `refine` the last answer holds all that went before.
            var answers = new List<string>();
            foreach (var index in Enumerable.Range(first, part.Pieces).TakeLast(method == OverflowMethod.Refine ? 1 : part.Pieces))
            {
                answers.Add((await shelf.AnswerOfAsync(order.Piece(index))).Trim());
            }

            bodies.Add(part.Text ?? string.Join("\n\n", answers.Where(answer => answer.TrimEnd('.') != PiecePrompts.Nothing).Distinct()));
            first += part.Pieces;
        }

        return bodies;
    }

    /// <param name="Text">A text that fits already, and so has no pieces.</param>
    private sealed record Part(int Pieces, string? Text);

    private sealed record Layout(IReadOnlyList<Part> Parts, long Length, int Calls);
}
