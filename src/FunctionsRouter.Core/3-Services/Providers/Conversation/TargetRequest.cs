using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>A chat request after one model's defaults and rules, still in OpenAI's terms. Adapters translate it.</summary>
internal sealed class TargetRequest : TargetParameters
{
    /// <param name="format">Null for OpenAI's own.</param>
    public TargetRequest(ChatRequest request, StateOwner owner, NativeFormat? format)
        : base(request, owner.Model, format)
    {
        Owner = owner;
        Format = format;
        Stream = request.Stream;
        Bytes = request.Bytes;
        foreach (var (field, change) in request.Native?.Changes ?? [])
        {
            Changes.Add(field, change);
        }

        // A Responses caller's request reaches such a model without them.
        foreach (
            var sentence in (format is { IsResponses: true } && request.Original is not null ? null : request.Notes?.Adjustments) ?? []
        )
        {
            Changes.Tell(sentence);
        }

        AskedEffort = Efforts.Read(this["reasoning_effort"]);
        (MaxTokens, MaxTokensName) = TakeOutputLimit(request.MaxOutputTokens(Model));
        ReasoningFit.Apply(this, request);
        ToolFit.Apply(this);
        Turns = TurnFit.Apply(this, request.Messages, AnswerFormatFit.Apply(this, request.Messages));
    }

    public StateOwner Owner { get; }

    public NativeFormat? Format { get; }

    public bool Stream { get; }

    public int Bytes { get; }

    public List<Turn> Turns { get; }

    public int? MaxTokens { get; }

    public string MaxTokensName { get; }

    /// <summary>The effort before it was fitted to the model.</summary>
    public Effort? AskedEffort { get; }

    public Effort? Effort => Efforts.Read(this["reasoning_effort"]);

    public bool Reasons => Effort > Catalog.Effort.None;

    /// <summary>The vendors' own `thinking` field asks for reasoning.</summary>
    public bool Thinks => this["thinking"].Exists() && !this["thinking"].Get("type").Is("disabled");

    /// <summary>The effort, for models that take a number of thinking tokens.</summary>
    public int ThinkingBudget =>
        Effort switch
        {
            Catalog.Effort.None => 0,
            Catalog.Effort.Minimal or Catalog.Effort.Low => 1024,
            Catalog.Effort.Medium => 8192,
            _ => 24576,
        };

    public JsonElement Schema => this["response_format"].Get("json_schema").Get("schema");

    public bool WantsJson => this["response_format"].Get("type").Text() is "json_object" or "json_schema";

    public string? ForcedTool => this["tool_choice"].Get("function").Get("name").Text();

    public IEnumerable<JsonElement> Functions => this["tools"].Items().Select(tool => tool.Get("function"));

    public JsonNode? StopSequences => this["stop"].IsText() ? new JsonArray(this["stop"].Node()) : this["stop"].Node();

    /// <summary>Whether a mark for the prompt cache may stay where the caller put it.</summary>
    public bool TakesMark(string name) => Format?.CacheMarks ?? !Rules.IsForOthers(name);

    /// <summary>Adds the fields that are not OpenAI's to a translated body: they are meant for this provider.</summary>
    public JsonObject WithUnknownFields(JsonObject body)
    {
        body.Trimmed();
        foreach (var (name, value) in Parameters.Where(entry => Format?.Translates(entry.Key) != true))
        {
            // Merged, so that such a field cannot undo what the translation set, the output limit above all.
            if (body[name] is JsonObject translated && value.IsObject())
            {
                value.Fields().ToList().ForEach(field => Add(translated, field.Name, field.Value, $"{name}.{field.Name}"));
            }
            else
            {
                Add(body, name, value, name);
            }
        }

        return body.Trimmed();
    }

    private void Add(JsonObject target, string name, JsonElement value, string path)
    {
        if (!target.TryAdd(name, value.Node()))
        {
            Changes.LeftOut(path, "another field of the request sets it");
        }
    }

    private (int? Limit, string Name) TakeOutputLimit(int? asked)
    {
        var written = RouterJson.Name(
            Take("max_completion_tokens").Exists() ? MaxTokensField.MaxCompletionTokens : MaxTokensField.MaxTokens
        );
        if (Take("max_tokens").Count() is { } given && given > asked && written == "max_tokens")
        {
            Changes.Add(written, $"was lowered from {given} to {asked}, to leave room for the prompt");
        }

        var name = Rules.MaxTokensField is { } field ? RouterJson.Name(field) : written;
        if (asked is not null && name != written && Format is null)
        {
            Changes.Add(written, $"was sent as '{name}'");
        }

        if (asked > Model.MaxOutputTokens)
        {
            Changes.Add(written, $"was lowered from {asked} to {Model.MaxOutputTokens}, the most that this model gives");
            return (Model.MaxOutputTokens, name);
        }

        return (asked, name);
    }
}
