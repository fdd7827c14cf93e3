namespace FunctionsRouter.Cli.Simulation.Strict;

internal sealed class StrictAnthropic(FakeCall call) : StrictVendor(call)
{
    private const string Bounds =
        "minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength maxItems uniqueItems oneOf not";

    private bool IsOld => ModelIs("claude-3", "claude-haiku-4", "claude-sonnet-4-5", "claude-opus-4-5", "claude-opus-4-1");

    private bool IsNew => ModelIs("claude-opus-4-7", "claude-opus-4-8", "claude-opus-5", "claude-sonnet-5", "claude-fable-5");

    private bool Thinks => Body.Get("thinking").Get("type").Text() is "enabled" or "adaptive";

    protected override void Check()
    {
        TakeOnly(
            Body,
            "model max_tokens system messages tools tool_choice stop_sequences temperature top_p top_k thinking output_config stream metadata cache_control context_management"
        );
        Refuse(!Body.Get("max_tokens").Exists(), "'max_tokens' is required.");
        Refuse(
            Body.Get("stop_sequences").Items().Any(stop => string.IsNullOrWhiteSpace(stop.Text())),
            "Each stop sequence must contain more than white space."
        );
        TakeRange(Body, "temperature", 0, 1);
        Refuse(Body.Get("temperature").Exists() && Body.Get("top_p").Exists(), "'temperature' and 'top_p' cannot both be set.");
        if (IsNew || Thinks)
        {
            RefuseFields(Body, "temperature top_p top_k");
        }

        CheckThinking();
        CheckTools();
        CheckSchema(Body.Get("output_config").Get("format").Get("schema"));
        CheckMessages();
    }

    private void CheckThinking()
    {
        var thinking = Body.Get("thinking");
        TakeValues(
            thinking,
            "type",
            IsOld ? "enabled disabled"
                : ModelIs("claude-fable-5", "claude-opus-5-5") ? "adaptive"
                : IsNew ? "adaptive disabled"
                : "enabled adaptive disabled"
        );
        TakeOnly(thinking, thinking.Get("type").Is("enabled") ? "type budget_tokens display" : "type display");
        TakeRange(thinking, "budget_tokens", 1024, (Body.Get("max_tokens").Count() ?? 0) - 1);
        TakeValues(
            Body.Get("output_config"),
            "effort",
            IsOld ? ""
                : IsNew ? "low medium high xhigh max"
                : "low medium high max"
        );
    }

    private void CheckTools()
    {
        var isForced = Body.Get("tool_choice").Get("type").Text() is "any" or "tool";
        Refuse(
            isForced && (ModelIs("claude-opus-5-5") || Thinks && !ModelIs("claude-opus-4-6")),
            "'tool_choice' cannot force a tool while the model thinks."
        );
        foreach (var tool in Body.Get("tools").Items())
        {
            TakeOnly(tool, "type name description input_schema strict cache_control defer_loading eager_input_streaming");
            Refuse(!tool.Get("input_schema").Get("type").Is("object"), "The 'input_schema' of a tool must have the type object.");
            CheckSchema(tool.Get("strict").IsTrue() ? tool.Get("input_schema") : default);
        }
    }

    private void CheckSchema(JsonElement schema)
    {
        if (!schema.IsObject())
        {
            return;
        }

        foreach (var keyword in Bounds.Split(' '))
        {
            Refuse(schema.Get(keyword).Exists(), $"The schema keyword {keyword} is not supported.");
        }

        Refuse(
            schema.Get("type").Is("object") && schema.Get("additionalProperties").ValueKind != JsonValueKind.False,
            "An object in a schema must set additionalProperties to false."
        );
        TakeValues(schema, "format", "date-time time date duration email hostname uri ipv4 ipv6 uuid");
        Refuse(schema.Get("$ref").Is("#"), "A schema cannot contain itself.");
        var named = schema.Get("properties").Fields().Concat(schema.Get("$defs").Fields()).Select(field => field.Value);
        named
            .Concat(schema.Get("anyOf").Items())
            .Concat(schema.Get("allOf").Items())
            .Append(schema.Get("items"))
            .ToList()
            .ForEach(CheckSchema);
    }

    private void CheckMessages()
    {
        List<string?> open = [];
        JsonElement opening = default;
        foreach (var message in Messages)
        {
            var blocks = message.Get("content").Items().ToList();
            TakeOnly(message, "role content");
            TakeValues(message, "role", "user assistant");
            blocks.ForEach(CheckBlock);
            var answered = blocks.TakeWhile(block => block.Get("type").Is("tool_result")).Select(block => block.Get("tool_use_id").Text());
            Refuse(!answered.Order().SequenceEqual(open.Order()), "The results of tool calls must open the next message.");
            opening =
                message.Get("role").Is("assistant") ? opening.Or(message.Get("content").First())
                : open.Count > 0 ? opening
                : default;
            open = [.. blocks.Where(block => block.Get("type").Is("tool_use")).Select(block => block.Get("id").Text())];
        }

        var last = Messages.LastOrDefault();
        var isPrefill = last.Get("role").Is("assistant");
        Refuse(
            isPrefill && (!IsOld || Thinks || Body.Get("output_config").Get("format").Exists()),
            "The conversation must end with a user message."
        );
        Refuse(
            isPrefill && last.Get("content").Items().LastOrDefault().Get("text").Text() is [.., ' ' or '\n'],
            "A final assistant message cannot end in white space."
        );
        Refuse(
            Body.Get("thinking").Get("type").Is("enabled") && opening.Get("type").Text() is "text" or "tool_use",
            "A tool loop must open with a thinking block."
        );
        var marked = Messages
            .SelectMany(message => message.Get("content").Items())
            .Concat(Body.Get("system").Items())
            .Concat(Body.Get("tools").Items())
            .Append(Body);
        Refuse(marked.Count(block => block.Get("cache_control").Exists()) > 4, "At most 4 blocks may have 'cache_control'.");
    }

    private void CheckBlock(JsonElement block)
    {
        TakeOnly(block, "type text source id name input tool_use_id content thinking signature data cache_control");
        Refuse(
            block.Get("type").Is("text") && string.IsNullOrWhiteSpace(block.Get("text").Text()),
            "A text block must contain more than white space."
        );
        Refuse(
            block.Get("id").Text()?.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') == false,
            "The id of a tool call may hold only letters, digits, _ and -."
        );
        Refuse(Holds(block.Get("content"), "cache_control"), "'cache_control' belongs on a tool's result, and not inside it.");
    }
}
