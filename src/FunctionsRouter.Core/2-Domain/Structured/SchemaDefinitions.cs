using Definition = (string Section, string Name);

namespace FunctionsRouter.Core.Structured;

/// <summary>Follows a schema's references. Each definition is read once, however many refer to it.</summary>
internal sealed class SchemaDefinitions(JsonElement schema)
{
    public static readonly string[] Sections = ["$defs", "definitions"];

    private readonly Dictionary<Definition, (int Fields, List<Definition> Targets)> _read = [];

    public static IEnumerable<string> References(JsonElement json) =>
        SafeSchema.AllFields(json).Where(field => field.Name == "$ref").Select(field => field.Value.Text()).OfType<string>();

    /// <summary>Null if the reference points elsewhere.</summary>
    public static Definition? NameOf(string target) =>
        target.Split('/') is ["#", var section, var name, ..] && Sections.Contains(section)
            ? (section, Uri.UnescapeDataString(name).Replace("~1", "/").Replace("~0", "~"))
            : null;

    /// <summary>The definitions that these schemas refer to, directly or not.</summary>
    public HashSet<Definition> ReachedFrom(IEnumerable<JsonElement> starts)
    {
        var reached = new HashSet<Definition>();
        var waiting = new Queue<Definition>(starts.SelectMany(TargetsOf));
        while (waiting.TryDequeue(out var next))
        {
            if (reached.Add(next))
            {
                Read(next).Targets.ForEach(waiting.Enqueue);
            }
        }

        return reached;
    }

    /// <summary>The properties within it, and within what it refers to.</summary>
    public int FieldsIn(JsonElement json) => OwnFields(json) + ReachedFrom([json]).Sum(name => Read(name).Fields);

    private static int OwnFields(JsonElement json) =>
        SafeSchema.AllFields(json).Where(field => field.Name == "properties").Sum(field => field.Value.Fields().Count());

    private static IEnumerable<Definition> TargetsOf(JsonElement json) => References(json).Select(NameOf).OfType<Definition>();

    private (int Fields, List<Definition> Targets) Read(Definition name)
    {
        if (!_read.TryGetValue(name, out var found))
        {
            var json = schema.Get(name.Section).Get(name.Name);
            _read[name] = found = (OwnFields(json), [.. TargetsOf(json)]);
        }

        return found;
    }
}
