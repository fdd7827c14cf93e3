using System.Collections.Frozen;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>What a format other than OpenAI's has a place for. The rest is left out, and told, before its adapter sees the request.</summary>
/// <param name="Parameters">Those of OpenAI's that its adapter translates, beside the ones that every adapter does.</param>
internal sealed record NativeFormat(params string[] Parameters)
{
    private static readonly FrozenSet<string> Everywhere = FrozenSet.Create(
        "temperature",
        "top_p",
        "stop",
        "tools",
        "tool_choice",
        "response_format",
        "reasoning_effort"
    );

    private static readonly FrozenSet<string> OpenAIParameters = FrozenSet.Create([
        .. Everywhere,
        "seed",
        "n",
        "frequency_penalty",
        "presence_penalty",
        "logit_bias",
        "logprobs",
        "top_logprobs",
        "parallel_tool_calls",
        "verbosity",
        "modalities",
        "audio",
        "prediction",
        "user",
        "metadata",
        "store",
        "service_tier",
        "safety_identifier",
        "moderation",
        "prompt_cache_key",
        "prompt_cache_retention",
        "prompt_cache_options",
        "functions",
        "function_call",
        "web_search_options",
    ]);

    /// <summary>It takes system text only before the conversation.</summary>
    public bool SystemInFront { get; init; }

    /// <summary>Fields that exist only in this format, and not where its vendor speaks OpenAI's.</summary>
    public IReadOnlyList<string> OwnFields { get; init; } = [];

    public bool CacheMarks { get; init; }

    public bool StrictTools { get; init; }

    /// <summary>OpenAI's other format, which keeps the details of images, files and schemas, and has rules of its own.</summary>
    public bool IsResponses { get; init; }

    /// <summary>It can ask for JSON without a schema.</summary>
    public bool JsonMode { get; init; } = true;

    public bool Translates(string parameter) => Everywhere.Contains(parameter) || Parameters.Contains(parameter);

    public bool Takes(string parameter) => Translates(parameter) || OwnFields.Contains(parameter);

    public bool Lacks(string parameter) => OpenAIParameters.Contains(parameter) && !Translates(parameter);
}
