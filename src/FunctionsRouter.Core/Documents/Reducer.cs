using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Documents;

/// <summary>Prepares one level of a reduction: either the requests for its pieces, or the reduced request itself.</summary>
internal sealed class Reducer(Dispatcher dispatcher)
{
    private const int MaxPieces = 5000;

    /// <summary>If models do not shorten the text within this many levels, `tfidf` finishes the job.</summary>
    private const int MaxLevels = 5;

    public async Task<Result<Pass>> PrepareAsync(RequestContext context, IShelf shelf, ChatRequest source, PassOrder order)
    {
        var (method, room) = (
            source.Options.OnOverflow!.Value,
            order.Room ?? dispatcher.LargestRoom(context, source) ?? source.Size.Estimate * 2 / 3
        );
        if (!Material.Of(source, room).TryGet(out var material, out var error))
        {
            return error;
        }

        var before = order.Level == 0 ? null : await shelf.ReadAsync<Layout>($"layout/{order.Target}/{order.Level - 1}");
        var bodies = before is null
            ? [.. material.Texts.Select(text => text.Body)]
            : await GatherAsync(shelf, before, order with { Level = order.Level - 1 }, method);
        var length = before?.Length ?? long.MaxValue;
        var callsModels =
            method >= OverflowMethod.Mapreduce && order.Level < MaxLevels && bodies.Sum(body => (long)body.Length) < length * 0.9;
        var prompts = new PiecePrompts(method, material, room);
        var pieces = bodies
            .Zip(
                material.Texts,
                (body, text) => callsModels && body.Length > text.Share ? Passages.Pieces(body, prompts.PieceLength).ToList() : []
            )
            .ToList();
        var count = pieces.Sum(list => list.Count);
        if (count > MaxPieces)
        {
            return new RouterError(
                ErrorCode.RequestTooLarge,
                $"Reducing this prompt to {room} tokens would take {count} calls, and the limit is {MaxPieces}. Use tfidf, or a larger model."
            );
        }

        if (count == 0)
        {
            var reduced = material.With(
                bodies.Zip(material.Texts, (body, text) => Shorten(body, text.Share, material.Instruction, method))
            );
            var earlier = source.Notes?.Reduction;
            var report = new ReductionReport(
                method,
                earlier?.OriginalTokens ?? source.Size.Estimate,
                reduced.Size.Estimate,
                (earlier?.Passes ?? 0) + Math.Max(1, order.Level),
                (earlier?.Pieces ?? 0) + (before?.Calls ?? 0)
            );
            await shelf.PutRequestAsync(order.Target, reduced with { Notes = (source.Notes ?? new()) with { Reduction = report } });
            return new Pass(room, 0, false);
        }

        var all = pieces.SelectMany(list => list.Select((text, place) => (Text: text, Place: place, list.Count))).Index();
        await Parallel.ForEachAsync(
            all,
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (piece, _) =>
            {
                var carry =
                    method == OverflowMethod.Refine && piece.Item.Place > 0
                        ? new Carry(order.Piece(piece.Index - 1), prompts.NotesLength)
                        : null;
                await shelf.PutRequestAsync(
                    order.Piece(piece.Index),
                    prompts.For(piece.Item.Text, piece.Item.Place, piece.Item.Count),
                    carry
                );
            }
        );
        var parts = pieces.Zip(bodies, (list, body) => new Part(list.Count, list.Count == 0 ? body : null));
        await shelf.WriteAsync(
            $"layout/{order.Target}/{order.Level}",
            new Layout([.. parts], bodies.Sum(body => (long)body.Length), count + (before?.Calls ?? 0))
        );
        return new Pass(room, count, InOrder: method == OverflowMethod.Refine);
    }

    private static string Shorten(string body, int share, string instruction, OverflowMethod method) =>
        body.Length <= share
            ? body
            : method switch
            {
                OverflowMethod.Truncate => $"{body[..Passages.StartLength(body, Math.Max(0, share - 6))]} [...]",
                OverflowMethod.Textrank => new SentencePicker(body, instruction, share / 2).ByTextRank(share),
                _ => new SentencePicker(body, instruction, share / 2).ByTfIdf(share),
            };

    private static async Task<List<string>> GatherAsync(IShelf shelf, Layout layout, PassOrder order, OverflowMethod method)
    {
        var (bodies, first) = (new List<string>(), 0);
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
