namespace FunctionsRouter.Core.Providers;

/// <summary>Turns the caller's marks for the prompt cache into cache points, which are blocks of their own after what they cover.</summary>
internal sealed class BedrockCachePoints(TargetRequest target, MessagesMarks native)
{
    public const string Field = "cache_control";

    private const int Limit = 4;

    private readonly List<(JsonObject Block, string? Lifetime)> _points = [];

    /// <summary>The last block so far that a point may follow.</summary>
    private JsonObject? _latest;

    /// <summary>Why no point may follow the very last block, if that is so.</summary>
    private string? _obstacle;

    /// <summary>Takes the prompt's next block, and puts a point after it if any of its <paramref name="sources"/> is marked.</summary>
    public JsonObject After(JsonObject block, params IEnumerable<JsonElement> sources)
    {
        var format = block["document"]?["format"]?.ToString();
        _obstacle =
            block.ContainsKey("toolSpec") && Refuses($"tools[].{Field}") ? "a tool"
            : format is not null && (format != "pdf" || Refuses($"file.{Field}")) ? "such a file"
            : null;
        _latest = _obstacle is null ? block : _latest;
        Add(native.On(block));
        foreach (var source in sources)
        {
            AfterLatest(source);
        }

        return block;
    }

    /// <summary>For a mark on what has no block of its own, such as a whole message or an empty text.</summary>
    public void AfterLatest(JsonElement source) => Add(source.Get(Field).Or(source.Get("prompt_cache_breakpoint")));

    public void EndSystem() => Add(native.OnSystem);

    /// <summary>Call it once every block has its place.</summary>
    public void Insert()
    {
        // A mark on the request means its end.
        Add(target.Take(Field).Or(native.OnRequest));

        // The first point may be shared by other conversations, and the last ones cover the most.
        if (_points.Count - Limit is > 0 and var excess)
        {
            _points.RemoveRange(1, excess);
            target.Changes.Add(Field, $"was left out in {excess} of its places: this model takes {Limit} marks");
        }

        foreach (var (block, lifetime) in _points)
        {
            var point = new JsonObject { ["type"] = "default", ["ttl"] = lifetime }.Trimmed();
            block.Parent!.AsArray().Insert(block.GetElementIndex() + 1, new JsonObject { ["cachePoint"] = point });
        }
    }

    private void Add(JsonElement mark)
    {
        if (!mark.Exists())
        {
            return;
        }

        if (_obstacle is not null)
        {
            target.Changes.Add(Field, $"was {(_latest is null ? "left out" : "moved forward")}: this model takes none after {_obstacle}");
        }

        // Five minutes is the default.
        var lifetime = mark.Get("ttl").Is("5m") ? null : mark.Get("ttl").Text();
        if (lifetime is not null && Refuses($"{Field}.ttl"))
        {
            target.Changes.LeftOut($"{Field}.ttl");
            lifetime = null;
        }

        if (_latest is not null && _points.LastOrDefault().Block != _latest)
        {
            _points.Add((_latest, lifetime));
        }
    }

    private bool Refuses(string field) => target.Rules.RefusedFields?.Contains(field) == true;
}
