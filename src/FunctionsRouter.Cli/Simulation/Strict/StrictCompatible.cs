using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Cli.Simulation.Strict;

/// <summary>The vendors that speak OpenAI's format.</summary>
internal sealed class StrictCompatible(FakeCall call, Vendor vendor) : StrictVendor(call)
{
    private const string Common =
        "model messages stream temperature top_p stop n max_tokens tools tool_choice parallel_tool_calls response_format reasoning_effort frequency_penalty presence_penalty";
    private const string MessageFields = "role content name tool_calls tool_call_id";

    private string? Effort => Body.Get("reasoning_effort").Text();

    protected override void Check()
    {
        if (Messages.Count == 0)
        {
            return;
        }

        Refuse(
            !Body.Get("tools").Exists() && Body.Get("tool_choice").Or(Body.Get("parallel_tool_calls")).Exists(),
            "'tool_choice' and 'parallel_tool_calls' need 'tools'."
        );
        Action check = vendor switch
        {
            Vendor.OpenAI => CheckOpenAI,
            Vendor.Mistral => CheckMistral,
            Vendor.Groq => CheckGroq,
            Vendor.DeepSeek => CheckDeepSeek,
            Vendor.Gemini => CheckGemini,
            _ => () => TakeMessages(MessageFields),
        };
        check();
    }

    private void CheckOpenAI()
    {
        TakeOnly(
            Body,
            $"{Common} max_completion_tokens stream_options seed user store metadata logprobs top_logprobs logit_bias verbosity modalities audio prediction service_tier safety_identifier moderation prompt_cache_key prompt_cache_retention prompt_cache_options functions function_call web_search_options"
        );
        TakeMessages($"{MessageFields} refusal audio function_call", partFields: "prompt_cache_breakpoint refusal file input_audio");
        Refuse(Calls().Any(call => call.Get("id").Text()?.Length > 40), "The id of a tool call may have at most 40 characters.");
        NeedTheWordJson();
        if (!ModelIs("gpt-5", "gpt-6", "o1", "o3", "o4"))
        {
            RefuseFields(Body, "reasoning_effort");
            return;
        }

        RefuseFields(Body, "max_tokens stop logit_bias");
        TakeValues(
            Body,
            "reasoning_effort",
            ModelIs("gpt-5.", "gpt-6-sol", "gpt-6-luna") ? "none low medium high xhigh"
                : ModelIs("gpt-5") ? "minimal low medium high"
                : ModelIs("gpt-6") ? "low medium high xhigh"
                : "low medium high"
        );
        if (Effort is null ? !ModelIs("gpt-5.1", "gpt-5.2", "gpt-5.3", "gpt-5.4") : Effort != "none")
        {
            RefuseFields(Body, "temperature top_p frequency_penalty presence_penalty logprobs");
            Refuse(
                Body.Get("tools").Exists() && (ModelIs("gpt-5.4", "gpt-5.6", "gpt-6") || ModelIs("gpt-5.5") && Effort is not null),
                "Function tools are not supported while this model reasons."
            );
        }
    }

    private void CheckMistral()
    {
        TakeOnly(Body, $"{Common} random_seed safe_prompt prompt_mode prediction prompt_cache_key metadata");
        TakeMessages($"{MessageFields} prefix");
        TakeValues(Body, "reasoning_effort", "none high");
        TakeRange(Body, "temperature", 0, 1.5);
        Refuse(
            Calls().Any(call => call.Get("id").Text() is not { Length: 9 } id || !id.All(char.IsAsciiLetterOrDigit)),
            "The id of a tool call must be nine letters or digits."
        );
        Refuse(
            Messages
                .Select(json => new Message(json))
                .Any(message => message.IsAssistant && message.IsBlank && !message.ToolCalls.MoveNext()),
            "An assistant message must have content or tool calls."
        );
        Refuse(
            Messages
                .Zip(Messages.Skip(1))
                .Any(pair => pair.First.Get("role").Is("tool") && pair.Second.Get("role").Text() is "user" or "system"),
            "After a tool's result comes the assistant's turn."
        );
        Refuse(
            Messages[^1].Get("role").Is("assistant") && !Messages[^1].Get("prefix").IsTrue(),
            "The last message must be the user's or a tool's."
        );
    }

    private void CheckGroq()
    {
        TakeOnly(Body, $"{Common} max_completion_tokens stream_options seed user service_tier reasoning_format include_reasoning");
        TakeMessages($"{MessageFields} reasoning function_call");
        TakeValues(Body, "reasoning_effort", ModelIs("openai/gpt-oss") ? "low medium high" : "none default");
        NeedTheWordJson();
    }

    private void CheckDeepSeek()
    {
        var thinks = !Body.Get("thinking").Get("type").Is("disabled");
        TakeMessages($"{MessageFields} reasoning_content prefix");
        TakeValues(Body, "reasoning_effort", "low medium high xhigh max");
        TakeValues(Body.Get("thinking"), "type", "enabled disabled");
        TakeValues(Body.Get("response_format"), "type", "text json_object");
        NeedTheWordJson();
        Refuse(
            thinks && (Body.Get("tool_choice").IsObject() || Body.Get("tool_choice").Is("required")),
            "This 'tool_choice' is not supported while the model thinks."
        );
        Refuse(
            thinks && Messages.Exists(message => message.Get("tool_calls").Exists() && !message.Get("reasoning_content").Exists()),
            "'reasoning_content' must come back with tool calls."
        );
    }

    private void CheckGemini()
    {
        TakeOnly(Body, $"{Common} max_completion_tokens stream_options seed user metadata modalities service_tier extra_body");
        TakeMessages($"{MessageFields} extra_content thought_signature", partFields: "file input_audio");
        TakeValues(Body, "reasoning_effort", ModelIs("gemini-2.5-flash") ? "none minimal low medium high" : "minimal low medium high");
        if (!ModelIs("gemini-1", "gemini-2"))
        {
            RefuseFields(Body, "frequency_penalty presence_penalty");
            Refuse(
                Messages.Exists(message =>
                    message.Get("tool_calls").First() is var call && call.Exists() && !Holds(call, "thought_signature")
                ),
                "A function call is missing its thought signature."
            );
            Refuse(
                Messages.Exists(message =>
                    message.Get("role").Is("tool") && Holds(JsonText.ParseOrNothing(new Message(message).Text()), "$ref")
                ),
                "A $ref in a function response does not name one of its parts."
            );
        }
    }

    private void TakeMessages(string fields, string partFields = "")
    {
        foreach (var message in Messages)
        {
            TakeOnly(message, fields);
            TakeValues(
                message,
                "role",
                vendor == Vendor.OpenAI ? "system developer user assistant tool function" : "system user assistant tool"
            );
            message.Get("content").Items().ToList().ForEach(part => TakeOnly(part, $"type text image_url {partFields}"));
        }

        Calls()
            .ToList()
            .ForEach(call => TakeOnly(call, vendor == Vendor.Gemini ? "id type function extra_content" : "id type function custom"));
        Body.Get("tools").Items().ToList().ForEach(tool => TakeOnly(tool, "type function custom"));
    }

    private void NeedTheWordJson() =>
        Refuse(
            Body.Get("response_format").Get("type").Is("json_object")
                && !Body.Get("messages").GetRawText().Contains("json", StringComparison.OrdinalIgnoreCase),
            "JSON mode needs the word 'json' in the messages."
        );

    private IEnumerable<JsonElement> Calls() => Messages.SelectMany(message => message.Get("tool_calls").Items());
}
