namespace FunctionsRouter.Core.Providers;

/// <summary>Joins the fields that the router does not read, from the chunks of a stream, into what an unstreamed answer would hold.</summary>
/// <param name="own">The fields to leave out.</param>
/// <param name="addsUp">True for deltas, in which each value is new. Elsewhere a chunk repeats or revises the last.</param>
internal sealed class FieldJoiner(string[] own, bool addsUp = false)
{
    // Random padding, and Together's copy of the delta.
    private static readonly string[] OfOneChunk = ["obfuscation", "p", "text"];

    private static readonly string[] Labels = ["id", "type", "name", "channel", "format", "mime_type", "thought_signature"];

    private OrderedDictionary<string, List<JsonElement>>? _fields;
    private JsonElement _first;

    public void Add(JsonElement json)
    {
        if (!_first.Exists())
        {
            // An unstreamed answer is one piece, and needs no copy.
            _first = json;
        }
        else if (json.Exists())
        {
            if (_fields is null)
            {
                _fields = [];
                Collect(_first, _fields);
            }

            Collect(json, _fields);
        }
    }

    /// <summary>A single piece is given as it came.</summary>
    public JsonElement Joined() =>
        _fields is null ? _first
        : _fields.Count == 0 ? default
        : RouterJson.Element(JoinFields(_fields, addsUp));

    private void Collect(JsonElement json, OrderedDictionary<string, List<JsonElement>> fields)
    {
        foreach (var field in json.Fields())
        {
            if (field.IsAmong(own) || !addsUp && field.IsAmong(OfOneChunk) || field.Value.IsBlank())
            {
                continue;
            }

            var name = field.Name;
            if (!fields.TryGetValue(name, out var values))
            {
                fields[name] = values = [];
            }
            else if (!AddsUp(name, addsUp) && Replaces(field.Value, values[^1]))
            {
                // Each value keeps its whole chunk in memory.
                values.RemoveAt(values.Count - 1);
            }

            values.Add(field.Value);
        }
    }

    private static bool AddsUp(string name, bool parentAddsUp) => parentAddsUp || name is "logprobs" or "token_ids";

    // A list that begins as the last one did is that list again, perhaps longer.
    private static bool Replaces(JsonElement next, JsonElement last) =>
        next.IsArray() ? next.First().Raw().SequenceEqual(last.First().Raw()) : !next.IsObject() || next.Raw().SequenceEqual(last.Raw());

    private static JsonObject JoinFields(IEnumerable<KeyValuePair<string, List<JsonElement>>> fields, bool addsUp) =>
        new(fields.Select(field => KeyValuePair.Create(field.Key, Join(field.Key, field.Value, AddsUp(field.Key, addsUp)))));

    private static JsonNode? Join(string name, List<JsonElement> all, bool addsUp)
    {
        var last = all.LastOrDefault(value => !value.IsBlank(), all[^1]);
        var values = all.FindAll(value => value.ValueKind == last.ValueKind && !value.IsBlank());
        if (values.Count <= 1)
        {
            return last.Node();
        }

        if (last.IsObject())
        {
            var fields = values.SelectMany(value => value.Fields()).GroupBy(field => field.Name, field => field.Value);
            return JoinFields(fields.Select(field => KeyValuePair.Create(field.Key, field.ToList())), addsUp);
        }

        if (last.IsArray())
        {
            var lists = values.Where((list, at) => addsUp || at == values.Count - 1 || !Replaces(values[at + 1], list));
            return new JsonArray([.. lists.SelectMany(list => list.Items()).Select(item => item.Node())]);
        }

        return last.IsText() && addsUp && !Labels.Contains(name) ? JoinText(name, values) : last.Node();
    }

    private static string JoinText(string name, List<JsonElement> values)
    {
        // Each piece of audio is encoded on its own, with padding that may not stand in the middle.
        if (
            name == "data"
            && values.ConvertAll(value => value.TryGetBytesFromBase64(out var bytes) ? bytes : null) is var pieces
            && !pieces.Contains(null)
        )
        {
            using var joined = new MemoryStream();
            pieces.ForEach(bytes => joined.Write(bytes));
            return Convert.ToBase64String(joined.GetBuffer(), 0, (int)joined.Length);
        }

        var isLabel = name is not ("transcript" or "arguments") && values.TrueForAll(value => value.Raw().SequenceEqual(values[0].Raw()));
        return isLabel ? values[0].GetString()! : string.Concat(values.Select(value => value.GetString()));
    }
}
