using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>Converse. An event is an object whose one field is named for its type.</summary>
internal sealed partial class FakeBedrockFormat : FakeFormat
{
    public override string StreamType => "application/vnd.amazon.eventstream";

    /// <summary>Null for a path that is not Converse's.</summary>
    public static string? ModelIn(string path) =>
        Converse().Match(path) is { Success: true } match ? Uri.UnescapeDataString(match.Groups[1].Value) : null;

    public override object Whole(string text, int input, int output) =>
        $$$"""{"output": {"message": {"role": "assistant", "content": [{{{Text(text)}}}]}}, "stopReason": "end_turn", {{{Usage(input, output)}}}}""";

    public override IEnumerable<object> Opening(int input) => ["""{"messageStart": {"role": "assistant"}}"""];

    public override object Word(string word) => $$$"""{"contentBlockDelta": {"contentBlockIndex": 0, "delta": {{{Text(word)}}} }}""";

    public override IEnumerable<object> Closing(int input, int output) =>
        ["""{"messageStop": {"stopReason": "end_turn"}}""", $$$"""{"metadata": { {{{Usage(input, output)}}} }}"""];

    public override byte[] Event(string json)
    {
        var (type, payload) = JsonText.ParseOrNothing(json).Fields().Select(field => (field.Name, field.Value)).FirstOrDefault();
        return type is null
            ? Encoding.UTF8.GetBytes(json)
            : FakeAwsFrames.Of(type == "error" ? "internalServerException" : type, payload.GetRawText());
    }

    private static string Text(string text) => RouterJson.Serialize(new { text });

    private static string Usage(int input, int output) => $$""" "usage": {"inputTokens": {{input}}, "outputTokens": {{output}} }""";

    [GeneratedRegex(@"/model/(.+)/converse(?:-stream)?\z")]
    private static partial Regex Converse();
}
