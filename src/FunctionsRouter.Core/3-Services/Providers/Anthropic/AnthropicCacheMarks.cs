namespace FunctionsRouter.Core.Providers.Anthropic;

/// <summary>Carries the caller's marks for the prompt cache to the blocks that Anthropic takes them on.</summary>
internal sealed class AnthropicCacheMarks(TargetRequest target)
{
    private const string Field = "cache_control";
    private const int Limit = 4;

    private readonly List<JsonObject> _marked = [];
    private JsonObject? _latest;

    /// <summary>Takes the prompt's next block, and marks it if any of its <paramref name="sources"/> is marked.</summary>
    public JsonObject Put(JsonObject block, params IEnumerable<JsonElement> sources)
    {
        _latest = block;
        foreach (var source in sources)
        {
            PutOnLatest(source);
        }

        return block;
    }

    /// <summary>For a mark on what has no block of its own, such as a whole message or an empty text.</summary>
    public void PutOnLatest(JsonElement source)
    {
        var mark = source.Get(Field).Node();
        if (mark is null && source.Get("prompt_cache_breakpoint").Exists())
        {
            mark = new JsonObject { ["type"] = "ephemeral" };
            target.Changes.Add("prompt_cache_breakpoint", $"was sent as '{Field}'");
        }

        if (mark is not null && _latest?.TryAdd(Field, mark) == true)
        {
            _marked.Add(_latest);
        }
    }

    /// <summary>Keeps the first mark, which other conversations may share, and the last ones, which cover the most.</summary>
    public void KeepWithinLimit()
    {
        var excess = _marked.Count + (target[Field].Exists() ? 1 : 0) - Limit;
        if (excess > 0)
        {
            _marked.GetRange(1, excess).ForEach(block => block.Remove(Field));
            target.Changes.Add(Field, $"was left out in {excess} of its places: this model takes {Limit} marks");
        }
    }
}
