using System.Text.RegularExpressions;
using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    private void CheckRegion(string path, ProviderConfig provider)
    {
        if (provider.Region is not { } region)
        {
            // The region is part of the default address, and of every signature.
            var needsOne = provider is { Kind: ProviderKind.Bedrock } and ({ BaseUrl: null } or { ApiKeyEnv: null });
            Require(!needsOne, $"{path}.region", "is required for bedrock. Use an AWS region, such as us-east-1.");
            return;
        }

        Require(provider.Kind == ProviderKind.Bedrock, $"{path}.region", "is only for the kind bedrock. Remove it.");
        Require(AwsRegion().IsMatch(region), $"{path}.region", "must be an AWS region, such as us-east-1.");
    }

    [GeneratedRegex(@"\A[a-z]{2,4}(-[a-z]{1,20}){1,3}-[0-9]{1,2}\z")]
    private static partial Regex AwsRegion();
}
