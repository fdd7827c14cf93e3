using System.Runtime.InteropServices;

namespace FunctionsRouter.Cli.Simulation;

internal sealed class FakeOpenAIFormat : FakeFormat
{
    public static object Chunk(object delta, string? finishReason = null) =>
        new
        {
            id = "fake",
            @object = "chat.completion.chunk",
            choices = new[]
            {
                new
                {
                    index = 0,
                    delta,
                    finish_reason = finishReason,
                },
            },
        };

    public override object Whole(string text, int input, int output)
    {
        var choice = new
        {
            index = 0,
            message = new { role = "assistant", content = text },
            finish_reason = "stop",
        };
        return new
        {
            id = "fake",
            @object = "chat.completion",
            choices = new[] { choice },
            usage = Usage(input, output),
        };
    }

    public override IEnumerable<object> Opening(int input) => [Chunk(new { role = "assistant", content = "" })];

    public override object Word(string word) => Chunk(new { content = word });

    public override IEnumerable<object> Closing(int input, int output) =>
        [Chunk(new { }, "stop"), new { choices = Array.Empty<int>(), usage = Usage(input, output) }, "[DONE]"];

    public override object? Vectors(FakeCall call)
    {
        if (!call.Path.Contains("/embeddings", StringComparison.Ordinal))
        {
            return null;
        }

        var asBase64 = call.Body.Get("encoding_format").Is("base64");
        var data = VectorsFor(call.Body.Get("input"))
            .Select(
                (embedding, index) =>
                    new
                    {
                        @object = "embedding",
                        index,
                        embedding = asBase64
                            ? Convert.ToBase64String(MemoryMarshal.AsBytes<float>([.. embedding.Select(value => (float)value)]))
                            : (object)embedding,
                    }
            )
            .ToList();
        return new { data, usage = new { prompt_tokens = data.Count, total_tokens = data.Count } };
    }

    private static object Usage(int input, int output) =>
        new
        {
            prompt_tokens = input,
            completion_tokens = output,
            total_tokens = input + output,
        };
}
