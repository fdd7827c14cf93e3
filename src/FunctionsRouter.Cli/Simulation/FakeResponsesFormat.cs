using System.Text;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>OpenAI's Responses API, with one message for an answer.</summary>
internal sealed class FakeResponsesFormat : FakeFormat
{
    private const string ItemId = "msg_fake";

    private readonly StringBuilder _said = new();

    public override object Whole(string text, int input, int output) =>
        new
        {
            id = "resp_fake",
            @object = "response",
            status = "completed",
            output = new[] { Message(text) },
            usage = new
            {
                input_tokens = input,
                output_tokens = output,
                total_tokens = input + output,
            },
        };

    public override IEnumerable<object> Opening(int input) =>
        [
            new
            {
                type = "response.output_item.added",
                output_index = 0,
                item = Message(""),
            },
        ];

    public override object Word(string word)
    {
        _said.Append(word);
        return new
        {
            type = "response.output_text.delta",
            item_id = ItemId,
            output_index = 0,
            content_index = 0,
            delta = word,
        };
    }

    public override IEnumerable<object> Closing(int input, int output) =>
        [
            new
            {
                type = "response.output_item.done",
                output_index = 0,
                item = Message(_said.ToString()),
            },
            new { type = "response.completed", response = Whole(_said.ToString(), input, output) },
        ];

    private static object Message(string text) =>
        new
        {
            id = ItemId,
            type = "message",
            role = "assistant",
            content = new[]
            {
                new
                {
                    type = "output_text",
                    text,
                    annotations = Array.Empty<int>(),
                },
            },
        };
}
