using System.Text;

namespace FunctionsRouter.Core.Json;

/// <summary>Reads JSON Lines as people save them: any Unicode encoding and line ending, empty lines, and names in any letter case.</summary>
internal static class JsonLines
{
    private const int MaxFaults = 20;

    /// <summary>All rows, or the first faults by line.</summary>
    public static Result<List<T>> Read<T>(ReadOnlySpan<byte> file, Func<JsonElement, Result<T>> readRow) =>
        SavedText
            .Decode(file)
            .Then(text =>
                Collect(
                    text.ReplaceLineEndingsOfFile()
                        .Split('\n')
                        .Index()
                        .Where(line => !string.IsNullOrWhiteSpace(line.Item) && line.Item.Trim() != "\u001a")
                        .Select(line => (line.Index + 1, Parse(line.Item).Then(readRow)))
                )
            );

    public static Result<List<T>> Collect<T>(IEnumerable<(int Line, Result<T> Row)> rows)
    {
        var (values, faults) = (new List<T>(), new List<Fault>());
        foreach (var (line, row) in rows.TakeWhile(_ => faults.Count < MaxFaults))
        {
            if (row.TryGet(out var value, out var error))
            {
                values.Add(value);
            }
            else
            {
                faults.Add(new($"Line {line}:", error.Message));
            }
        }

        return faults.Count > 0 ? RouterError.FromFaults(ErrorCode.InvalidRequest, faults) with { Param = null }
            : values.Count == 0 ? RouterError.Invalid("There are no rows.")
            : values;
    }

    public static JsonElement Field(this JsonElement row, string name) =>
        row.Get(name).Or(row.Fields().Where(field => Spelling.Same(name, field.Name)).Select(field => field.Value).FirstOrDefault());

    private static Result<JsonElement> Parse(string line) =>
        !JsonText.Parse(Encoding.UTF8.GetBytes(line.Trim('\uFEFF', ' ', '\t'))).TryGet(out var json, out var error)
            ? error with
            {
                Message = error.Message.Replace("line 1, ", "", StringComparison.Ordinal) + " Each line must hold one whole object.",
            }
        : json.IsObject() ? json
        : RouterError.Invalid("Each line must hold one object, in { }.");

    // String.ReplaceLineEndings would also split at separators that JSON allows inside a string.
    private static string ReplaceLineEndingsOfFile(this string text) =>
        text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
}
