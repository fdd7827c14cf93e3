using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Writes Converse's streams.</summary>
internal static class Frames
{
    public const string Stop = "messageStop {'stopReason': 'end_turn'}";
    public const string Usage = "metadata {'usage': {'inputTokens': 7, 'outputTokens': 3}, 'p': 'abc'}";

    public static string Delta(string delta, int index = 0) =>
        $"contentBlockDelta {{'contentBlockIndex': {index}, 'delta': {delta}, 'p': 'ab'}}";

    /// <param name="events">Each is a type, a space and a payload.</param>
    public static byte[] Of(params IEnumerable<string> events) =>
        [.. events.Select(item => item.Split(' ', 2)).SelectMany(item => FakeAwsFrames.Of(item[0], TestJson.Quoted(item[1])))];
}
