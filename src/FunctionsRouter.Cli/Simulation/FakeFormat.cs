using System.Text;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>One vendor's way of writing answers. A call is answered in the format of the path that it came to.</summary>
internal abstract class FakeFormat
{
    public virtual string StreamType => "text/event-stream";

    public static FakeFormat For(string path) =>
        path.Contains("/v1/messages", StringComparison.Ordinal) || path.Contains("/publishers/anthropic/", StringComparison.Ordinal)
            ? new FakeAnthropicFormat()
        : path.StartsWith("/v1beta/models/", StringComparison.Ordinal) || path.Contains("/publishers/google/", StringComparison.Ordinal)
            ? new FakeGeminiFormat()
        : path.StartsWith("/v2/", StringComparison.Ordinal) ? new FakeCohereFormat()
        : FakeBedrockFormat.ModelIn(path) is not null ? new FakeBedrockFormat()
        : path.EndsWith("/responses", StringComparison.Ordinal) ? new FakeResponsesFormat()
        : new FakeOpenAIFormat();

    public abstract object Whole(string text, int input, int output);

    public virtual IEnumerable<object> Opening(int input) => [];

    public abstract object Word(string word);

    public abstract IEnumerable<object> Closing(int input, int output);

    public virtual byte[] Event(string json) => Encoding.UTF8.GetBytes($"data: {json}\n\n");

    /// <summary>The answer to a call for embeddings, or null if <paramref name="call"/> is none.</summary>
    public virtual object? Vectors(FakeCall call) => null;

    protected static IEnumerable<double[]> VectorsFor(JsonElement inputs) =>
        Enumerable.Range(0, Math.Max(1, inputs.Items().Count())).Select(index => new[] { 0.25, 0.5, index });
}
