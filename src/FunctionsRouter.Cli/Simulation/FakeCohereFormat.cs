namespace FunctionsRouter.Cli.Simulation;

internal sealed class FakeCohereFormat : FakeFormat
{
    public override object Whole(string text, int input, int output) =>
        new
        {
            message = new { role = "assistant", content = new[] { new { type = "text", text } } },
            finish_reason = "COMPLETE",
            usage = Usage(input, output),
        };

    public override object Word(string word) =>
        new
        {
            type = "content-delta",
            index = 0,
            delta = new { message = new { content = new { text = word } } },
        };

    public override IEnumerable<object> Closing(int input, int output) =>
        [new { type = "message-end", delta = new { finish_reason = "COMPLETE", usage = Usage(input, output) } }, "[DONE]"];

    public override object? Vectors(FakeCall call) =>
        call.Body.Get("texts").Exists()
            ? new
            {
                embeddings = new { @float = VectorsFor(call.Body.Get("texts")) },
                meta = Usage(call.Body.Get("texts").Items().Count(), 0),
            }
            : null;

    private static object Usage(int input, int output) => new { billed_units = new { input_tokens = input, output_tokens = output } };
}
