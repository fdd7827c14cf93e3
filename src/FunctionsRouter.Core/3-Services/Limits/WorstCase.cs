using System.Collections.Frozen;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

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
    private static readonly string[] OutputLimits = ["max_output_tokens", "max_new_tokens", "n_predict", "num_predict", "max_gen_len"];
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
    private readonly long _otherInput;
    private readonly long _predicted;
    private readonly int _otherOutputLimit;
    private readonly int _candidates = 1;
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
            _otherInput += isAccounted ? 0 : TokensOf(value);
            _predicted += name == "prediction" ? TokensOf(value) : 0;
            _otherOutputLimit = Math.Max(_otherOutputLimit, Largest(name, value, OutputLimits));
            _candidates = Math.Max(_candidates, Largest(name, value, Multipliers));
        }

        foreach (var message in (request as ChatRequest)?.Messages ?? [])
        {
            sent.Add(message.Json);
            foreach (var field in message.Json.Fields())
            {
                _otherInput += IsAny(field, AccountedInMessages) ? 0 : TokensOf(field.Value);
            }
        }

        _writesCache = model.Provider.Kind == ProviderKind.Anthropic || model.Pricing?.Base.CacheWrite is not null;
        _writesCache =
            _writesCache && (request["cache_control"].Exists() || sent.Exists(json => json.Raw().IndexOf("\"cache_control\""u8) >= 0));
        _keepsCacheAnHour = _writesCache && sent.Exists(json => json.Raw().IndexOf("\"1h\""u8) >= 0);
    }

    /// <param name="output">The limit of each answer.</param>
    public decimal Cost(int prompt, int output)
    {
        var input = prompt + _otherInput;
        var each = Math.Min(Math.Max(output, _otherOutputLimit), _model.MaxOutputTokens ?? int.MaxValue) + _predicted;
        var usage = new TokenUsage(input, each * _candidates)
        {
            Images = _request.Kind == ModelKind.Image ? _candidates : 0,
            CacheWrite = _writesCache ? input : 0,
            CacheWriteHour = _keepsCacheAnHour ? input : 0,
            ServiceTier = _request.TierFor(_model),
        };
        return _model.Pricing?.Cost(usage) ?? 0;
    }

    // Numbers and short names are settings, and not prompt.
    private static long TokensOf(JsonElement value) => value.Raw().Length > 40 ? value.Raw().Length / BytesPerToken : 0;

    /// <summary>The largest count under one of these names, at the top or inside an object of options.</summary>
    private static int Largest(string name, JsonElement value, string[] names)
    {
        var largest = names.Contains(name) ? value.Count() ?? 0 : 0;
        foreach (var field in (Accounted.Contains(name) ? default : value).Fields())
        {
            largest = Math.Max(largest, IsAny(field, names) ? field.Value.Count() ?? 0 : 0);
        }

        return largest;
    }

    private static bool IsAny(JsonProperty field, string[] names)
    {
        foreach (var name in names)
        {
            if (field.NameEquals(name))
            {
                return true;
            }
        }

        return false;
    }
}
