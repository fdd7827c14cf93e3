using System.Text;

namespace FunctionsRouter.Core.Json;

/// <summary>Reads JSON Lines as people save them: any Unicode encoding and line ending, comments, names in any letter case, or one list.</summary>
internal static class JsonLines
{
    private const int MaxFaults = 20;
    private const string DosEndOfFile = "\u001a";

    /// <summary>All rows, or the first faults by line.</summary>
    public static Result<List<T>> Read<T>(ReadOnlySpan<byte> file, Func<JsonElement, Result<T>> readRow) =>
        SavedText.Decode(file).Then(text => Read(text, readRow));

    public static Result<List<T>> Read<T>(string text, Func<JsonElement, Result<T>> readRow)
    {
        text = SavedText.WithoutFence(text);
        if (text.AsSpan().TrimStart() is ['[', ..] && JsonText.ParseEdited(Encoding.UTF8.GetBytes(text)).TryGet(out var list, out _))
        {
            return Collect(list.Items().Select((item, index) => (index + 1, readRow(item))), "Item");
        }

        var lines = text.ReplaceLineEndingsOfFile()
            .Split('\n')
            .Index()
            .Where(line => line.Item.Trim() is not ("" or DosEndOfFile or ['/', '/', ..] or ['#', ..]));
        return Collect(lines.Select(line => (line.Index + 1, Parse(line.Item).Then(readRow))));
    }

    public static Result<List<T>> Collect<T>(IEnumerable<(int Line, Result<T> Row)> rows, string unit = "Line")
    {
        var values = new List<T>();
        var faults = new List<Fault>();
        foreach (var (line, row) in rows.TakeWhile(_ => faults.Count < MaxFaults))
        {
            if (row.TryGet(out var value, out var error))
            {
                values.Add(value);
            }
            else
            {
                faults.Add(new($"{unit} {line}:", error.Message));
            }
        }

        return faults.Count > 0 ? RouterError.FromFaults(ErrorCode.InvalidRequest, faults) with { Param = null }
            : values.Count == 0 ? RouterError.Invalid("There are no rows.")
            : values;
    }

    public static JsonElement Field(this JsonElement row, string name) =>
        row.Get(name).Or(row.Fields().Where(field => Spelling.Same(name, field.Name)).Select(field => field.Value).FirstOrDefault());

    private static Result<JsonElement> Parse(string line)
    {
        if (!JsonText.ParseEdited(Encoding.UTF8.GetBytes(line.Trim('\uFEFF', ' ', '\t', ','))).TryGet(out var json, out var error))
        {
            var cause = error.Message.Replace("line 1, ", "", StringComparison.Ordinal);
            return error with { Message = $"{cause} Each line must hold one whole object." };
        }

        return json.IsObject() ? json : RouterError.Invalid("Each line must hold one object, in { }.");
    }

    // String.ReplaceLineEndings would also split at separators that JSON allows inside a string.
    private static string ReplaceLineEndingsOfFile(this string text) =>
        text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
}
