namespace FunctionsRouter.Cli.Simulation;

internal sealed class FakeAnthropicFormat : FakeFormat
{
    public override object Whole(string text, int input, int output) =>
        new
        {
            id = "msg_simulated",
            type = "message",
            role = "assistant",
            content = new[] { new { type = "text", text } },
            stop_reason = "end_turn",
            usage = new { input_tokens = input, output_tokens = output },
        };

    public override IEnumerable<object> Opening(int input) =>
        [
            new
            {
                type = "message_start",
                message = new
                {
                    id = "msg_simulated",
                    type = "message",
                    role = "assistant",
                    content = Array.Empty<int>(),
                    usage = new { input_tokens = input, output_tokens = 1 },
                },
            },
            new
            {
                type = "content_block_start",
                index = 0,
                content_block = new { type = "text", text = "" },
            },
        ];

    public override object Word(string word) =>
        new
        {
            type = "content_block_delta",
            index = 0,
            delta = new { type = "text_delta", text = word },
        };

    public override IEnumerable<object> Closing(int input, int output) =>
        [
            new { type = "content_block_stop", index = 0 },
            new
            {
                type = "message_delta",
                delta = new { stop_reason = "end_turn" },
                usage = new { output_tokens = output },
            },
            new { type = "message_stop" },
        ];
}
