using System.Collections.Frozen;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers.Conversation;

namespace FunctionsRouter.Core.Providers;

/// <summary>OpenAI's Responses API, without state at the provider: every call sends the whole conversation.</summary>
internal sealed class ResponsesAdapter : ProviderAdapter
{
    public const string Path = "/responses";

    private const int SmallestLimit = 16;

    private static readonly string[] SameInBoth =
    [
        "temperature",
        "top_p",
        "top_logprobs",
        "parallel_tool_calls",
        "user",
        "metadata",
        "service_tier",
        "safety_identifier",
        "moderation",
        "prompt_cache_key",
        "prompt_cache_retention",
        "prompt_cache_options",
    ];

    private static readonly NativeFormat Format = new([.. SameInBoth, "verbosity", "logprobs"])
    {
        IsResponses = true,
        StrictTools = true,
        OwnFields = ["reasoning"],
    };

    // As unknown fields of a chat request, these would reach what others have stored, or get round the gate.
    private static readonly FrozenSet<string> Guarded = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "previous_response_id",
        "conversation",
        "prompt",
        "background",
        "store",
        "input",
        "tools",
        "max_output_tokens",
        ResponsesOriginal.MaxToolCalls
    );

    protected override (UpstreamCall, Adjustments) Write(ModelRequest request, StateOwner owner)
    {
        var chat = (ChatRequest)request;
        var own = chat.Original is null ? null : new ResponsesPassThrough(chat);
        var target = new TargetRequest(own?.WithoutOwnItems() ?? chat, owner, Format);
        var seal = new ItemSeal(owner, chat.Original?.Subject ?? "");
        var body = Settings(target);
        var items = own?.Items(target) ?? target.Turns.SelectMany(TurnItems.Of);
        body["input"] = new ItemFit(seal, target, chat.Original?.OwnsAccount == true).Apply(items);
        own?.Restore(body, target);
        foreach (var name in target.Parameters.Keys.Where(name => Guarded.Contains(name) && !Format.Translates(name)).ToList())
        {
            target.Drop(name, "the router sets it, or keeps that state itself");
        }

        var bytes = target.WithUnknownFields(body).ToBytes(chat.Bytes);
        var reader = new OutputReader(seal, new(chat, owner.Model), keepsItems: own is not null);
        return (new(Path, bytes, reader.Read), target.Changes);
    }

    private static JsonObject Settings(TargetRequest target)
    {
        string?[] include =
        [
            target.Rules.Reasoning == ReasoningControl.None ? null : "reasoning.encrypted_content",
            target["logprobs"].IsTrue() ? "message.output_text.logprobs" : null,
        ];
        var body = new JsonObject
        {
            ["model"] = target.Model.Config.Model,
            ["store"] = false,
            ["stream"] = target.Stream ? true : null,
            ["include"] = include.Select(name => (JsonNode?)name).ToJsonArray(),
            ["max_output_tokens"] = OutputLimit(target),
            ["reasoning"] = new JsonObject { ["effort"] = target["reasoning_effort"].Node() }.OrNullIfEmpty(),
            ["text"] = new JsonObject
            {
                ["format"] = Flat(target["response_format"], "json_schema"),
                ["verbosity"] = target["verbosity"].Node(),
            }.OrNullIfEmpty(),
            ["tools"] = target["tools"].Items().Select(tool => Lenient(Flat(tool, "function")!)).ToJsonArray(),
            ["tool_choice"] = target["tool_choice"].IsObject() ? Flat(target["tool_choice"], "function") : target["tool_choice"].Node(),
        };
        Array.ForEach(SameInBoth, name => body[name] = target[name].Node());
        return body;
    }

    /// <summary>Here a function is strict unless it says otherwise, and must name its parameters.</summary>
    public static JsonObject Lenient(JsonObject tool)
    {
        if (tool["type"]?.ToString() == "function")
        {
            tool["strict"] ??= false;
            tool["parameters"] ??= new JsonObject { ["type"] = "object", ["properties"] = new JsonObject() };
        }

        return tool;
    }

    private static int? OutputLimit(TargetRequest target)
    {
        if (target.MaxTokens < SmallestLimit)
        {
            target.Changes.Add(target.MaxTokensName, $"was raised to {SmallestLimit}, the least that this model takes");
            return SmallestLimit;
        }

        return target.MaxTokens;
    }

    // Chat nests under the name of the type what this format keeps beside it.
    private static JsonObject? Flat(JsonElement json, string type)
    {
        if (!json.Get(type).IsObject())
        {
            return json.IsObject() ? json.Editable() : null;
        }

        var flat = json.Get(type).Editable();
        flat["type"] = type;
        flat["name"] ??= "answer";
        return flat;
    }
}
