using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>OpenAI, Azure OpenAI, Ollama and everything compatible. Requests are copied through, not rebuilt.</summary>
internal sealed class OpenAIAdapter(string prefix) : ProviderAdapter
{
    public const string ChatPath = "/chat/completions";
    public const string EmbeddingsPath = "/embeddings";
    public const string ImagesPath = "/images/generations";

    private static readonly string[] ProviderBoundFields =
    [
        .. OpenAIReader.SignedFields,
        "reasoning",
        "reasoning_content",
        "thinking_blocks",
        "tool_calls",
    ];

    public override string ProbePath => prefix + "/models";

    public override bool Serves(ModelRequest request) => true;

    public override UpstreamCall Translate(ModelRequest request, StateOwner owner) =>
        request switch
        {
            EmbeddingRequest embedding => Media(EmbeddingsPath, request, owner.Model, "input", embedding.Input),
            ImageRequest image => Media(ImagesPath, request, owner.Model, "prompt", image.Prompt),
            _ => Chat((ChatRequest)request, owner),
        };

    private UpstreamCall Chat(ChatRequest request, StateOwner owner)
    {
        var body = RouterJson.Write(writer => WriteChat(writer, new(request, owner)), sizeHint: request.Size.Ceiling + 512);
        return new(prefix + ChatPath, body, new OpenAIReader(owner.Model.Rules.ReturnsReasoning == true).Read);
    }

    private UpstreamCall Media(string path, ModelRequest request, Model model, string name, JsonElement input)
    {
        var body = request.ParametersFor(model);
        body["model"] = RouterJson.Element(model.Config.Model);
        body[name] = input;
        return new(
            prefix + path,
            JsonSerializer.SerializeToUtf8Bytes(body, RouterJson.Options),
            json => new() { Source = json, Usage = OpenAIUsage.Read(json.Get("usage")) }
        );
    }

    private static void WriteChat(Utf8JsonWriter writer, TargetRequest request)
    {
        writer.WriteStartObject();
        writer.WriteString("model", request.Model.Config.Model);
        writer.WriteStartArray("messages");
        foreach (var turn in request.Turns)
        {
            if (turn.Message.IsAssistant || turn.Message.IsToolResult)
            {
                Rewrite(turn, request.Model).WriteTo(writer);
            }
            else if (turn.Message.Role.Is("developer") && request.Model.Provider.Vendor.Name is not ("openai" or "azure_openai"))
            {
                var system = turn.Message.Json.Editable();
                system["role"] = "system";
                system.WriteTo(writer);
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
            value.WriteTo(writer);
        }

        if (request.MaxTokens is { } limit)
        {
            writer.WriteNumber(request.MaxTokensName, limit);
        }

        if (request.Stream)
        {
            writer.WriteBoolean("stream", true);
            if (request.Model.Rules.StreamOptions != false)
            {
                writer.WritePropertyName("stream_options");
                writer.WriteRawValue("""{"include_usage":true}"""u8);
            }
        }

        writer.WriteEndObject();
    }

    private static JsonObject Rewrite(Turn turn, Model model)
    {
        var message = turn.Message.Json.Editable();
        foreach (var field in ProviderBoundFields)
        {
            message.Remove(field);
        }

        if (turn.Answers is { } answered)
        {
            message["tool_call_id"] = answered.Id;
        }

        if (turn.Calls.Count > 0)
        {
            Restore(message, turn.Calls[0].State.Get("message"));
            var calls = turn.Calls.Select((call, index) => Rewrite(call, index == 0 && model.Rules.SignedToolCalls == true));
            message["tool_calls"] = calls.ToJsonArray();
            if (model.Rules.ReturnsReasoning == true)
            {
                message["reasoning_content"] ??= turn.Message.Json.Get("reasoning_content").Text() ?? "";
            }
        }

        return message;
    }

    private static JsonObject Rewrite(PastCall past, bool needsSignature)
    {
        var call = past.Json.Editable();
        call["id"] = past.Id;
        call.Remove("extra_content");
        call.Remove("index");
        if (past.Json.Get("function").Exists())
        {
            call["function"] = new JsonObject { ["name"] = past.Name, ["arguments"] = past.Arguments.GetRawText() };
        }

        Restore(call, past.State.Get("call"));
        if (needsSignature && !past.State.Exists())
        {
            call["extra_content"] = new JsonObject
            {
                ["google"] = new JsonObject { ["thought_signature"] = GeminiRequest.ForeignSignature },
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
