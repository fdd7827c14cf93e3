using System.Collections.Frozen;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Limits;

/// <summary>The most that one call can be charged for, from every field that it will be sent.</summary>
internal sealed class WorstCase
{
    private const int BytesPerToken = 3;

    // Either counted in the prompt's size already, or never shown to a model.
    private static readonly FrozenSet<string> Accounted = FrozenSet.Create(
        "tools",
        "functions",
        "response_format",
        "metadata",
        "logit_bias",
        "stop",
        "user"
    );
    private static readonly string[] AccountedInMessages = ["role", "content", "refusal", "tool_calls", "tool_call_id", "function_call"];

    // Other servers' names, which pass through as unknown fields and may win over ours.
    private static readonly string[] OutputLimits =
    [
        "max_output_tokens",
        "maxOutputTokens",
        "max_new_tokens",
        "n_predict",
        "num_predict",
        "max_gen_len",
    ];
    private static readonly string[] Multipliers =
    [
        "n",
        "best_of",
        "num_generations",
        "num_return_sequences",
        "candidateCount",
        "candidate_count",
    ];

    private readonly ModelRequest _request;
    private readonly Model _model;
    private readonly long _predicted;
    private readonly bool _writesCache;
    private readonly bool _keepsCacheAnHour;

    public WorstCase(ModelRequest request, Model model)
    {
        (_request, _model) = (request, model);
        var sent = new List<JsonElement>();
        foreach (var (name, value) in request.ParametersFor(model))
        {
            sent.Add(value);
            var isAccounted = Accounted.Contains(name) && request[name].Exists();
            OtherInput += isAccounted ? 0 : TokensOf(value);
            _predicted += name == "prediction" ? TokensOf(value) : 0;
            OtherOutputLimit = Math.Max(OtherOutputLimit, Largest(name, value, OutputLimits));
            Candidates = Math.Max(Candidates, Largest(name, value, Multipliers));
        }

        foreach (var message in (request as ChatRequest)?.Messages ?? [])
        {
            sent.Add(message.Json);
            foreach (var field in message.Json.Fields())
            {
                OtherInput +=
                    field.IsAmong(AccountedInMessages) ? 0
                    : field.NameEquals("images") ? PromptSize.TokensPerImage * field.Value.Items().Count()
                    : TokensOf(field.Value);
            }
        }

        if (request.Native is { } native && ProviderAdapter.For(model).SpeaksMessages)
        {
            sent.Add(native.Body);
            OtherInput += native.UntranslatedBytes / BytesPerToken;
        }

        if (request is ChatRequest { Original: { } original } && model.UsesResponses(request))
        {
            var fees = new ToolFees(request, model);
            OtherInput += original.UntranslatedBytes / BytesPerToken;
            (ToolInput, ToolFeesUsd) = (fees.MostTokens, fees.MostFees);
        }

        _writesCache = model.Format == ProviderKind.Anthropic || model.Pricing?.Base.CacheWrite is not null;
        _writesCache =
            _writesCache && (request["cache_control"].Exists() || sent.Exists(json => json.Raw().IndexOf("\"cache_control\""u8) >= 0));
        _keepsCacheAnHour = _writesCache && sent.Exists(json => json.Raw().IndexOf("\"1h\""u8) >= 0);
    }

    /// <summary>The tokens of fields that the prompt's size leaves out.</summary>
    public long OtherInput { get; }

    /// <summary>An output limit under another server's name, or zero.</summary>
    public int OtherOutputLimit { get; }

    public int Candidates { get; } = 1;

    /// <summary>What the results of hosted tools may add to the prompt.</summary>
    public long ToolInput { get; }

    public decimal ToolFeesUsd { get; }

    /// <param name="output">The limit of each answer.</param>
    public decimal Cost(int prompt, int output)
    {
        var input = prompt + OtherInput + ToolInput;
        var each = Math.Min(Math.Max(output, OtherOutputLimit), _model.MaxOutputTokens ?? int.MaxValue) + _predicted;
        var usage = new TokenUsage(input, each * Candidates)
        {
            Images = _request.Kind == ModelKind.Image ? Candidates : 0,
            CacheWrite = _writesCache ? input : 0,
            CacheWriteHour = _keepsCacheAnHour ? input : 0,
            ServiceTier = _request.TierFor(_model),
        };
        return (_model.Pricing?.Cost(usage) ?? 0) + ToolFeesUsd;
    }

    // Numbers and short names are settings, and not prompt.
    private static long TokensOf(JsonElement value) => value.Raw().Length > 40 ? value.Raw().Length / BytesPerToken : 0;

    /// <summary>The largest count under one of these names, at the top or inside an object of options.</summary>
    private static int Largest(string name, JsonElement value, string[] names)
    {
        var largest = names.Contains(name) ? CountOf(value) : 0;
        foreach (var field in (Accounted.Contains(name) ? default : value).Fields())
        {
            largest = Math.Max(largest, field.IsAmong(names) ? CountOf(field.Value) : 0);
        }

        return largest;
    }

    // Servers written in Python read "100" as a number.
    private static int CountOf(JsonElement value) => value.Count() ?? (int.TryParse(value.Text(), out var count) ? Math.Max(0, count) : 0);
}
