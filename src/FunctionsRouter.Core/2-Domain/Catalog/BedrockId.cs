using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Catalog;

/// <summary>A model's name on Bedrock, such as `us.anthropic.claude-haiku-4-5-20251001-v1:0` or an ARN that ends in one.</summary>
/// <param name="Plain">The maker and the model, without region, date and version: `anthropic.claude-haiku-4-5`.</param>
internal sealed partial record BedrockId(string Plain, bool IsGlobal)
{
    public const string Vendor = "bedrock";

    private const string Anthropic = "anthropic";

    /// <summary>Claude costs a tenth more where it is held to a region or a group of regions.</summary>
    private const decimal RegionalPremium = 1.1m;

    /// <summary>The name that rules go by: Anthropic's own for Claude, which so has its maker's rules here too.</summary>
    public string MakersName => Plain.StartsWith($"{Anthropic}.", StringComparison.Ordinal) ? Plain[(Anthropic.Length + 1)..] : Plain;

    public static BedrockId Parse(string name)
    {
        var parts = Parts().Match(name).Groups;
        var plain = parts["plain"].Value;

        // `catalog_model` may give Claude's own name.
        return new(plain.StartsWith("claude-", StringComparison.Ordinal) ? $"{Anthropic}.{plain}" : plain, parts["area"].Value == "global");
    }

    /// <summary>Bedrock's own entry, or else Anthropic's at Bedrock's price.</summary>
    public CatalogModel? FindIn(ModelCatalog catalog) =>
        (IsGlobal ? catalog.Find(Vendor, $"global.{Plain}") : null)
        ?? catalog.Find(Vendor, Plain)
        ?? catalog.Find(Anthropic, MakersName) switch
        {
            { Prices: { } prices } claude when !IsGlobal => claude.At(
                Repricing.Rounded(prices.Input * RegionalPremium),
                Repricing.Rounded(prices.Output * RegionalPremium)
            ),
            var claude => claude,
        };

    [GeneratedRegex(
        @"\A(arn:[^/]*/)?((?<area>global|us|us-gov|eu|apac|jp|au|ca|in)\.)?(?<plain>.*?)(-\d{8})?(-v\d+(:\w+)*|-\d+:\d+)?\z",
        RegexOptions.Singleline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Parts();
}
