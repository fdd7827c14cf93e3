namespace FunctionsRouter.Cli.Simulation;

internal sealed class FakeGeminiFormat : FakeFormat
{
    // Written here, since the router's own JSON would respell Gemini's names.
    public override object Whole(string text, int input, int output) =>
        JsonSerializer.Serialize(
            new
            {
                candidates = new[] { new { content = Content(text), finishReason = "STOP" } },
                usageMetadata = new { promptTokenCount = input, candidatesTokenCount = output },
            }
        );

    public override object Word(string word) => new { candidates = new[] { new { content = Content(word) } } };

    public override IEnumerable<object> Closing(int input, int output) => [Whole("", input, output)];

    public override object? Vectors(FakeCall call) =>
        call.Body.Get("requests").Exists() ? new { embeddings = VectorsFor(call.Body.Get("requests")).Select(values => new { values }) }
        : call.Body.Get("instances").Exists()
            ? new
            {
                predictions = VectorsFor(call.Body.Get("instances"))
                    .Select(values => new { embeddings = new { values, statistics = new { token_count = 3 } } }),
            }
        : call.Path.EndsWith(":embedContent", StringComparison.Ordinal) ? new { embedding = new { values = VectorsFor(default).First() } }
        : null;

    private static object Content(string text) => new { role = "model", parts = new[] { new { text } } };
}
