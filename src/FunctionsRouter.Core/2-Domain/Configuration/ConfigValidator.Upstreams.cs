using System.Text.RegularExpressions;
using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Configuration;

// The rules for a provider's headers, and for Vertex AI.
internal sealed partial class ConfigValidator
{
    private const int MaxHeaders = 20;
    private const int MaxHeaderLength = 2000;

    private void CheckHeaders(string path, ProviderConfig provider)
    {
        Require(provider.Headers is not { Count: > MaxHeaders }, $"{path}.headers", $"holds more than {MaxHeaders} headers.");
        Require(provider.ForwardHeaders is not { Count: > MaxHeaders }, $"{path}.forward_headers", $"holds more than {MaxHeaders} names.");
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in provider.Headers?.Take(MaxHeaders) ?? [])
        {
            var at = $"{path}.headers.{Spelling.Shorten(name)}";
            CheckHeaderName(at, name);
            Require(seen.Add(name), at, "differs from another header only in letter case. Remove one.");
            Require(
                value is { Length: <= MaxHeaderLength } && HeaderRules.IsPlain(value),
                at,
                $"must be one line of plain ASCII, of up to {MaxHeaderLength} characters."
            );
        }

        foreach (var (index, name) in (provider.ForwardHeaders ?? []).Take(MaxHeaders).Index())
        {
            CheckHeaderName($"{path}.forward_headers[{index}]", name);
        }
    }

    private void CheckHeaderName(string path, string? name)
    {
        if (HeaderRules.Objection(name ?? "") is { } objection)
        {
            Report(path, objection);
        }
    }

    private void CheckVertex(string path, ProviderConfig provider)
    {
        if (provider.Kind != ProviderKind.Vertex)
        {
            const string OnlyVertex = "is only for the kind vertex. Remove it.";
            Require(provider.Project is null, $"{path}.project", OnlyVertex);
            Require(provider.Location is null, $"{path}.location", OnlyVertex);
            Require(provider.CredentialsEnv is null, $"{path}.credentials_env", OnlyVertex);
            return;
        }

        // Both become part of the address that the token is sent to.
        Require(
            Project().IsMatch(provider.Project ?? ""),
            $"{path}.project",
            "is required for vertex, and must be the id or number of a Google Cloud project."
        );
        Require(
            Location().IsMatch(provider.Location ?? ""),
            $"{path}.location",
            "is required for vertex, and must be global, us, eu or a region such as us-east5."
        );
        Require(
            CredentialsSetting().IsMatch(provider.CredentialsEnv ?? ""),
            $"{path}.credentials_env",
            $"is required for vertex, and must be the name of a setting that ends in {SettingNames.CredentialsSuffix} and holds a service account's JSON, and not the JSON itself."
        );
        Require(
            provider.ApiKeyEnv is null,
            $"{path}.api_key_env",
            "is not for vertex, which takes a service account. Use credentials_env."
        );
        Require(
            provider.AllowCallerKey != true,
            $"{path}.allow_caller_key",
            "is not for vertex, which takes a service account and no key."
        );
    }

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._:-]{0,99}\z")]
    private static partial Regex Project();

    [GeneratedRegex(@"\A[a-z][a-z0-9-]{1,39}\z")]
    private static partial Regex Location();

    [GeneratedRegex(@"\A[A-Za-z0-9_]{1,100}_CREDENTIALS\z")]
    private static partial Regex CredentialsSetting();
}
