using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;
using FunctionsRouter.Core.Providers.Gemini;

namespace FunctionsRouter.Core.Providers;

/// <summary>OpenAI, Azure OpenAI, Ollama and everything compatible. Requests are copied through, not rebuilt.</summary>
internal sealed class OpenAIAdapter(string prefix) : ProviderAdapter
{
    public const string ChatPath = "/chat/completions";
    public const string EmbeddingsPath = "/embeddings";
    public const string ImagesPath = "/images/generations";
    private const string StreamOptions = "stream_options";

    public override string ProbePath => prefix + "/models";

    /// <summary>Whether a stream is sent `stream_options`, without which most servers report no usage.</summary>
    public static bool AsksForUsage(ModelRequest request, Model model) =>
        model.Rules.StreamOptions != false
        && model.Rules.RefusedFields?.Contains(StreamOptions) != true
        && !request.Withheld.Contains(StreamOptions);

    public override bool Serves(ModelRequest request) => true;

    protected override (UpstreamCall, Adjustments) Write(ModelRequest request, StateOwner owner) =>
        request switch
        {
            EmbeddingRequest embedding => Media(EmbeddingsPath, request, owner.Model, "input", embedding.Input),
            ImageRequest image => Media(ImagesPath, request, owner.Model, "prompt", image.Prompt),
            _ => Chat((ChatRequest)request, owner),
        };

    private (UpstreamCall, Adjustments) Chat(ChatRequest request, StateOwner owner)
    {
        var target = new TargetRequest(request, owner, format: null);
        var body = RouterJson.Write(writer => WriteChat(writer, target, AsksForUsage(request, owner.Model)), sizeHint: target.Bytes + 512);
        var reader = new OpenAIReader(target.Rules.ReturnsReasoning == true);
        return (new(prefix + ChatPath, body, reader.Read), target.Changes);
    }

    private (UpstreamCall, Adjustments) Media(string path, ModelRequest request, Model model, string name, JsonElement input)
    {
        var target = new TargetParameters(request, model);
        target.Parameters["model"] = RouterJson.Element(model.Config.Model);
        target.Parameters[name] = input;
        var body = JsonSerializer.SerializeToUtf8Bytes(target.Parameters, RouterJson.Options);
        return (new(prefix + path, body, json => new() { Source = json, Usage = OpenAIUsage.Read(json.Get("usage")) }), target.Changes);
    }

    private static void WriteChat(Utf8JsonWriter writer, TargetRequest request, bool asksForUsage)
    {
        writer.WriteStartObject();
        writer.WriteString("model", request.Model.Config.Model);
        writer.WriteStartArray("messages");
        foreach (var turn in request.Turns)
        {
            if (NeedsRewriting(turn))
            {
                Rewrite(turn, request).WriteTo(writer);
            }
            else
            {
                writer.WriteRawValue(turn.Message.Json.Raw(), skipInputValidation: true);
            }
        }

        writer.WriteEndArray();
        foreach (var (name, value) in request.Parameters)
        {
            writer.WritePropertyName(name);
            writer.WriteRawValue(value.Raw(), skipInputValidation: true);
        }

        if (request.MaxTokens is { } limit)
        {
            writer.WriteNumber(request.MaxTokensName, limit);
        }

        if (request.Stream)
        {
            writer.WriteBoolean("stream", true);
            if (asksForUsage)
            {
                writer.WritePropertyName(StreamOptions);
                writer.WriteRawValue("""{"include_usage":true}"""u8);
            }
        }

        writer.WriteEndObject();
    }

    private static bool NeedsRewriting(Turn turn) =>
        turn.Calls.Count > 0
        || !turn.Message.Content.Exists() && (turn.Message.IsAssistant || turn.Message.IsToolResult)
        || turn.Answers is { } answered && !turn.Message.Json.Get("tool_call_id").Is(answered.Id);

    private static JsonObject Rewrite(Turn turn, TargetRequest target)
    {
        var message = turn.Message.Json.Editable();
        if (turn.Answers is { } answered)
        {
            message["tool_call_id"] = answered.Id;
        }

        if (turn.Calls.Count > 0)
        {
            Restore(message, turn.Calls[0].State.Get("message"));
            message["tool_calls"] = turn.Calls.Select((call, position) => Rewrite(call, position, target)).ToJsonArray();
            if (target.Rules.ReturnsReasoning == true)
            {
                message["reasoning_content"] ??= "";
            }
        }
        else if (!message.ContainsKey("function_call") && !message.ContainsKey("audio") && !message.ContainsKey("refusal"))
        {
            // Without these, content is required, and all that the message held may have been left out.
            message["content"] ??= "";
        }

        return message;
    }

    private static JsonObject Rewrite(PastCall past, int position, TargetRequest target)
    {
        var call = past.Json.Editable();
        call["id"] = past.Id;
        if (past.Json.Get("function").Exists())
        {
            var function = past.Json.Get("function").Editable();
            function["arguments"] = past.Arguments.GetRawText();
            call["function"] = function;
        }

        Restore(call, past.State.Get("call"));
        if (GeminiContents.NeedsForeignSignature(past, position, target))
        {
            call["extra_content"] = new JsonObject
            {
                ["google"] = new JsonObject { ["thought_signature"] = GeminiContents.ForeignSignature },
            };
        }

        return call;
    }

    // The state came back through the caller, so only the fields that can be state are taken from it.
    private static void Restore(JsonObject target, JsonElement state)
    {
        foreach (var field in state.Fields())
        {
            if (field.Name == "reasoning_content" || OpenAIReader.SignedFields.Contains(field.Name))
            {
                target[field.Name] = field.Value.Node();
            }
        }
    }
}
