using System.Collections.Frozen;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>A chat request after one model's defaults and rules, still in OpenAI's terms. Adapters translate it.</summary>
internal sealed class TargetRequest
{
    // An adapter either translates these or may ignore them, since planning has excluded a target that would lose their meaning.
    private static readonly FrozenSet<string> OpenAIParameters = FrozenSet.Create(
        "temperature",
        "top_p",
        "stop",
        "seed",
        "n",
        "frequency_penalty",
        "presence_penalty",
        "logit_bias",
        "logprobs",
        "top_logprobs",
        "tools",
        "tool_choice",
        "parallel_tool_calls",
        "response_format",
        "reasoning_effort",
        "verbosity",
        "modalities",
        "prediction",
        "user",
        "metadata",
        "store",
        "service_tier",
        "safety_identifier",
        "prompt_cache_key",
        "prompt_cache_retention"
    );

    public TargetRequest(ChatRequest request, StateOwner owner)
    {
        var model = owner.Model;
        Model = model;
        Stream = request.Stream;
        Parameters = request.ParametersFor(model);
        Turns = Turn.ListFor(owner, WithAQuestion(request.Messages, model.Provider));
        MaxTokens = request.MaxOutputTokens(model) is { } asked ? Math.Min(asked, model.MaxOutputTokens ?? asked) : null;
        var written = Parameters.Remove("max_completion_tokens") ? MaxTokensField.MaxCompletionTokens : MaxTokensField.MaxTokens;
        MaxTokensName = RouterJson.Name(model.Rules.MaxTokensField ?? written);
        Parameters.Remove("max_tokens");
        if (model.Rules.Reasoning == ReasoningControl.None)
        {
            Parameters.Remove("reasoning_effort");
        }

        ApplySampling(model.Rules);
    }

    public Model Model { get; }

    public bool Stream { get; }

    public List<Turn> Turns { get; }

    /// <summary>Everything but the messages, the output limit and `stream`.</summary>
    public Dictionary<string, JsonElement> Parameters { get; }

    public int? MaxTokens { get; }

    public string MaxTokensName { get; }

    public string? Effort => this["reasoning_effort"].Text();

    public bool Reasons => Effort is not (null or "none");

    /// <summary>The effort, for models that take a number of thinking tokens.</summary>
    public int ThinkingBudget =>
        Effort switch
        {
            "none" => 0,
            "minimal" or "low" => 1024,
            "medium" => 8192,
            _ => 24576,
        };

    public JsonElement Schema => this["response_format"].Get("json_schema").Get("schema");

    public bool WantsJson => this["response_format"].Get("type").Text() is "json_object" or "json_schema";

    public string? ForcedTool => this["tool_choice"].Get("function").Get("name").Text();

    public IEnumerable<JsonElement> Functions => this["tools"].Items().Select(tool => tool.Get("function"));

    public JsonNode? StopSequences => this["stop"].IsText() ? new JsonArray(this["stop"].Node()) : this["stop"].Node();

    public JsonElement this[string parameter] => Parameters.GetValueOrDefault(parameter);

    /// <summary>Adds the fields that are not OpenAI's to a translated body: they are meant for this provider.</summary>
    public JsonObject WithUnknownFields(JsonObject body)
    {
        foreach (var (name, value) in Parameters.Where(entry => !OpenAIParameters.Contains(entry.Key)))
        {
            // Merged, so that such a field cannot undo what the translation set, the output limit above all.
            if (body[name] is JsonObject translated)
            {
                value.Fields().ToList().ForEach(field => translated.TryAdd(field.Name, field.Value.Node()));
            }
            else
            {
                body[name] ??= value.Node();
            }
        }

        return body.Trimmed();
    }

    // These keep system text apart, and refuse a conversation that is otherwise empty.
    private static IReadOnlyList<Message> WithAQuestion(IReadOnlyList<Message> messages, Provider provider) =>
        provider.Kind is ProviderKind.Anthropic or ProviderKind.Gemini or ProviderKind.Cohere && messages.All(message => message.IsSystem)
            ? [.. messages.SkipLast(1), Message.Create("user", messages[^1].Text())]
            : messages;

    private void ApplySampling(ParameterRules rules)
    {
        var dropsBoth = rules.Sampling switch
        {
            Sampling.None => true,
            Sampling.WithoutReasoning => Effort != "none",
            Sampling.OneWithoutReasoning => Reasons || this["thinking"].Exists() && !this["thinking"].Get("type").Is("disabled"),
            _ => false,
        };
        if (dropsBoth || rules.Sampling == Sampling.OneWithoutReasoning && this["temperature"].Exists())
        {
            Parameters.Remove("top_p");
        }

        if (dropsBoth)
        {
            Parameters.Remove("temperature");
        }
        else if (this["temperature"].Number() > rules.MaxTemperature)
        {
            Parameters["temperature"] = RouterJson.Element(rules.MaxTemperature);
        }
    }
}
