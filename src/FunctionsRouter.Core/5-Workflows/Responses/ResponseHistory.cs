using FunctionsRouter.Core.Access;

namespace FunctionsRouter.Core.Responses;

/// <summary>The turns that lead to a response, oldest first and ending with it.</summary>
/// <param name="IsWhole">False if an earlier turn is gone. Those after it are still here.</param>
/// <param name="Next">The id for a turn that follows.</param>
internal sealed record Chain(IReadOnlyList<FoundResponse> Turns, bool IsWhole, ResponseId Next);

/// <summary>Restores what a request refers to: earlier turns, and single items.</summary>
internal sealed class ResponseHistory(ResponseStore store)
{
    private const int MaxTurns = 5000;
    private const int MaxBytes = 40 << 20;
    private const int ReadsAtOnce = 16;

    private static readonly RouterError TooLong = new(
        ErrorCode.RequestTooLarge,
        $"The stored conversation is over {MaxTurns} turns or {MaxBytes >> 20} MB. Begin a new one."
    );

    public async Task<Result<Chain>> ChainAsync(Caller caller, ResponseId last)
    {
        var segment = await store.SegmentAsync(caller, last);

        // A branch begins a segment of its own, so that reading one chain does not read its siblings.
        var next = segment.Exists(row => row.Id.Position > last.Position) ? ResponseId.New() : last.Next();
        var turns = new List<FoundResponse>();
        var id = last;
        while (id is not null && (segment.Find(row => row.Id == id) ?? await store.FindAsync(caller, id)) is { } turn)
        {
            turns.Add(turn with { Value = turn.Value with { Body = new(null, null) } });
            if (turns.Count > MaxTurns)
            {
                return TooLong;
            }

            id = turn.Value.Previous;
            if (id is { Position: > 0 } && id.Segment != turn.Id.Segment)
            {
                segment = await store.SegmentAsync(caller, id);
            }
        }

        turns.Reverse();
        return new Chain(turns, IsWhole: id is null, next);
    }

    /// <summary>The input and the output of each turn, in order.</summary>
    /// <param name="withLastOutput">False for what the last turn was given, without what it answered.</param>
    public async Task<List<JsonElement>> ItemsAsync(Chain chain, bool withLastOutput = true)
    {
        var payloads = chain.Turns.SelectMany(turn => new[] { turn.Value.Input, turn.Value.Output }).SkipLast(withLastOutput ? 0 : 1);
        var items = new List<JsonElement>();
        foreach (var some in payloads.Chunk(ReadsAtOnce))
        {
            items.AddRange((await Task.WhenAll(some.Select(store.UnpackAsync))).SelectMany(list => list.Items()));
        }

        return items;
    }

    /// <summary>Puts each item in the place of its reference. A reference to nothing stays as it is.</summary>
    public async ValueTask<Result<List<JsonElement>>> ResolveAsync(Caller caller, List<JsonElement> items)
    {
        var wanted = items.Select(ReferenceIn).OfType<string>().ToHashSet();
        var places = wanted.Select(ResponseId.OfItem).OfType<(ResponseId Response, bool IsInput)>().Distinct().ToList();
        var found = new Dictionary<string, JsonElement>();
        long read = 0;
        foreach (var some in places.Chunk(ReadsAtOnce))
        {
            if (places.Count > MaxTurns || read > MaxBytes)
            {
                return TooLong;
            }

            foreach (var list in await Task.WhenAll(some.Select(place => ItemsAtAsync(caller, place.Response, place.IsInput))))
            {
                read += list.Raw().Length;
                foreach (var item in list.Items().Where(item => ReferenceIn(item) is null))
                {
                    found[item.Get("id").ToString()] = item;
                }
            }
        }

        var resolved = items.ConvertAll(item => ReferenceIn(item) is { } id ? found.GetValueOrDefault(id, item) : item);
        return resolved.Sum(item => (long)item.Raw().Length) > MaxBytes ? TooLong : resolved;
    }

    private static string? ReferenceIn(JsonElement item) => ItemTypes.Of(item) == ItemTypes.Reference ? item.Get("id").Text() : null;

    private async Task<JsonElement> ItemsAtAsync(Caller caller, ResponseId id, bool isInput) =>
        await store.FindAsync(caller, id) is { Value: var turn } ? await store.UnpackAsync(isInput ? turn.Input : turn.Output) : default;
}
