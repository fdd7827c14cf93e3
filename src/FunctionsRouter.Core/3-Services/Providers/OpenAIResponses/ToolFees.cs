using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers;

/// <summary>What the hosted tools of one request cost beside the tokens of its prompt and answer.</summary>
internal sealed class ToolFees(ModelRequest request, Model model)
{
    /// <summary>The bound on hosted calls where money is limited and the request sets none.</summary>
    public const int UsualCalls = 5;

    /// <summary>What a hosted call is taken to add to the prompt.</summary>
    private const int TokensPerCall = 8000;

    private readonly ResponsesOriginal? _original = (request as ChatRequest)?.Original;

    /// <summary>The type of a tool whose price is not known, if there is one.</summary>
    public string? Unpriced => Priced().Where(tool => tool.Price is null).Select(tool => tool.Type).FirstOrDefault();

    /// <summary>Whether any tool runs at the provider, and so can be called again and again within one answer.</summary>
    public bool RunAtProvider => Priced().Any(tool => tool.Price != 0 || tool.Type == "mcp");

    public decimal MostFees => MostCalls * Priced().Max(tool => tool.Price) ?? 0;

    public long MostTokens => (long)MostCalls * TokensPerCall;

    private int MostCalls => RunAtProvider ? _original!.Field(ResponsesOriginal.MaxToolCalls).Count() ?? UsualCalls : 0;

    /// <summary>The fee for an output item. A `web_search_call` comes from `web_search` or from `web_search_preview`.</summary>
    public decimal Of(string itemType) =>
        itemType.EndsWith("_call", StringComparison.Ordinal) && itemType[..^"_call".Length] is var name
            ? Priced().Where(tool => tool.Type.StartsWith(name, StringComparison.Ordinal)).Max(tool => tool.Price)
                ?? model.Rules.ToolPrice(name)
                ?? 0
            : 0;

    private IEnumerable<(string Type, decimal? Price)> Priced()
    {
        var rules = model.Rules;
        return (_original?.HostedTools ?? []).Select(tool => (tool.Get("type").ToString(), PriceOf(tool, rules)));
    }

    // A container with more memory costs a multiple of the listed price.
    private static decimal? PriceOf(JsonElement tool, ParameterRules rules) =>
        tool.Get("type").Is("shell") && tool.Get("environment").Get("type").Is("local") ? 0
        : tool.Get("container").Or(tool.Get("environment")).Get("memory_limit").Text() is not (null or "1g") ? null
        : rules.ToolPrice(tool.Get("type").ToString());
}
