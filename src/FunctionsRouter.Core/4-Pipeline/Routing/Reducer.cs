using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Steps;

namespace FunctionsRouter.Core.Routing;

/// <summary>Prepares one level of a reduction: either the requests for its pieces, or the reduced request itself.</summary>
internal sealed class Reducer(RoutePlanner planner)
{
    private const int MaxPieces = 5000;
    private const string CutMark = " [...]";

    /// <summary>If models do not shorten the text within this many levels, `tfidf` finishes the job.</summary>
    private const int MaxLevels = 5;

    /// <summary>It does so too once a level leaves this share of the text, or more.</summary>
    private const double StalledShare = 0.9;

    public async Task<Result<Pass>> PrepareAsync(RequestContext context, IStepStore stepStore, ChatRequest source, PassInput input)
    {
        (stepStore, source) = MaskedSteps.Around(context, stepStore, source);
        var method = source.Options.OnOverflow!.Value;
        var room = input.Room ?? planner.LargestRoom(context, source) ?? source.Size.Estimate * 2 / 3;
        if (!ReduciblePrompt.Of(source, room).TryGet(out var prompt, out var error))
        {
            return error;
        }

        var previous = input with { Level = input.Level - 1 };
        var before = input.Level == 0 ? null : await stepStore.ReadAsync<Layout>(LayoutName(previous));
        var bodies = before is null ? [.. prompt.Texts.Select(text => text.Body)] : await GatherAsync(stepStore, before, previous, method);
        var length = bodies.Sum(body => (long)body.Length);
        var isShrinking = before is null || length < before.Length * StalledShare;
        var callsModels = method >= OverflowMethod.Mapreduce && input.Level < MaxLevels && isShrinking;

        var prompts = new PiecePrompts(method, prompt, room, source.Options.Strategy ?? context.Config.Settings.Routing.Strategy);
        List<string> Cut(string body, LongText text) =>
            callsModels && body.Length > text.Share ? [.. Passages.Pieces(body, prompts.PieceLength)] : [];
        var pieces = bodies.Zip(prompt.Texts, Cut).ToList();
        var count = pieces.Sum(list => list.Count);
        if (count > MaxPieces)
        {
            return new RouterError(
                ErrorCode.RequestTooLarge,
                $"Reducing this prompt to {room} tokens would take {count} calls, and the limit is {MaxPieces}. Use tfidf, or a larger model."
            );
        }

        if (
            count > 0
            && before is null
            && context.Scope.Cost is { } cap
            && planner.LeastCostOfPieces(context, source) is { } least
            && least > cap.Left
        )
        {
            return new RouterError(
                ErrorCode.NoModelFits,
                $"Reducing this prompt would cost at least ${least:0.######}, which is over max_cost_usd. Raise it, or use tfidf."
            )
            {
                Param = "max_cost_usd",
            };
        }

        var callsSoFar = before?.Calls ?? 0;
        if (count == 0)
        {
            var fitting = bodies.Zip(prompt.Texts, (body, text) => Shorten(body, text.Share, prompt.Instruction, method));
            await stepStore.PutRequestAsync(input.Target, WithReport(prompt.With(fitting), source, input.Level, callsSoFar));
            return new Pass(room, Pieces: 0, InOrder: false);
        }

        var inOrder = method == OverflowMethod.Refine;
        await PutPiecesAsync(stepStore, input, pieces, prompts, carriesNotes: inOrder);
        var parts = pieces.Zip(bodies, (list, body) => new Part(list.Count, list.Count == 0 ? body : null));
        await stepStore.WriteAsync(LayoutName(input), new Layout([.. parts], length, callsSoFar + count));
        return new Pass(room, count, inOrder);
    }

    private static string LayoutName(PassInput input) => $"layout/{input.Target}/{input.Level}";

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

    private static Task PutPiecesAsync(
        IStepStore stepStore,
        PassInput input,
        List<List<string>> pieces,
        PiecePrompts prompts,
        bool carriesNotes
    )
    {
        var all = pieces.SelectMany(list => list.Select((text, place) => (Text: text, Place: place, list.Count)));
        return Parallel.ForEachAsync(
            all.Index(),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (entry, _) =>
            {
                var (index, piece) = entry;
                var carry = carriesNotes && piece.Place > 0 ? new Carry(input.Piece(index - 1), prompts.NotesLength) : null;
                await stepStore.PutRequestAsync(input.Piece(index), prompts.For(piece.Text, piece.Place, piece.Count), carry);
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

    private static async Task<List<string>> GatherAsync(IStepStore stepStore, Layout layout, PassInput input, OverflowMethod method)
    {
        var bodies = new List<string>();
        var first = 0;
        foreach (var part in layout.Parts)
        {
            // Under `refine` the last answer holds all that went before.
            var answers = new List<string>();
            foreach (var index in Enumerable.Range(first, part.Pieces).TakeLast(method == OverflowMethod.Refine ? 1 : part.Pieces))
            {
                answers.Add((await stepStore.AnswerOfAsync(input.Piece(index))).Trim());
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
