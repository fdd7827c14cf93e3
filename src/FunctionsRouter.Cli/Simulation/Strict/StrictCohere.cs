using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Cli.Simulation.Strict;

internal sealed class StrictCohere(FakeCall call) : StrictVendor(call)
{
    protected override void Check()
    {
        if (Body.Get("texts").Exists())
        {
            Refuse(Body.Get("texts").Items().Count() > 96, "At most 96 texts can be in one call.");
            return;
        }

        TakeOnly(
            Body,
            "model messages tools tool_choice strict_tools response_format max_tokens temperature p k seed frequency_penalty presence_penalty stop_sequences thinking stream documents citation_options safety_mode"
        );
        TakeRange(Body, "temperature", 0, 1);
        TakeRange(Body, "p", 0.01, 0.99);
        TakeRange(Body, "frequency_penalty", 0, 1);
        TakeRange(Body, "presence_penalty", 0, 1);
        TakeOnly(Body.Get("thinking"), "type token_budget");
        TakeValues(Body.Get("thinking"), "type", ModelIs("command-a-03") ? "" : "enabled disabled");
        Refuse(
            ModelIs("command-a-03") && Body.Get("tools").Exists() && Body.Get("response_format").Exists(),
            "'response_format' cannot be combined with 'tools'."
        );
        foreach (var message in Messages)
        {
            TakeOnly(
                message,
                ModelIs("command-a-plus") ? "role content tool_calls tool_call_id" : "role content tool_calls tool_call_id tool_plan"
            );
            TakeValues(message, "role", "system user assistant tool");
            Refuse(
                !message.Get("tool_call_id").Exists() && !message.Get("tool_calls").Exists() && new Message(message).IsBlank,
                "A message must have content or tool calls."
            );
        }
    }
}
