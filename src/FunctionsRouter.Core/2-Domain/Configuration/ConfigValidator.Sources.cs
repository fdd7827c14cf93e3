using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    /// <summary>The admin key must not open the machine's files, so a change over HTTP can only keep or remove a directory.</summary>
    public static Result<RouterConfig> CheckDirectoriesKept(RouterConfig? before, RouterConfig after)
    {
        const string Problem = "is a directory, which only the configuration file can add or move. The admin API can keep or remove one.";
        List<Fault> faults =
        [
            .. (after.DocumentSources?.AsEnumerable() ?? [])
                .Where(source =>
                    source.Value.Kind == DocumentSourceKind.Directory
                    && source.Value != before?.DocumentSources?.GetValueOrDefault(source.Key)
                )
                .Select(source => new Fault($"document_sources.{Spelling.Shorten(source.Key)}", Problem)),
        ];
        return faults.Count == 0 ? after : RouterError.FromFaults(ErrorCode.InvalidConfiguration, faults);
    }

    private void CheckSources()
    {
        foreach (var (name, source) in config.DocumentSources?.AsEnumerable() ?? [])
        {
            var path = $"document_sources.{Spelling.Shorten(name)}";
            Require(SourceName().IsMatch(name), path, "may hold only letters, digits and . _ - (up to 100).");
            if (source.Kind == DocumentSourceKind.Directory)
            {
                Require(
                    !string.IsNullOrWhiteSpace(source.Path) && !source.Path.Any(char.IsControl),
                    $"{path}.path",
                    "must name a directory, such as ./docs."
                );
                Require(
                    (source.Bucket ?? source.Region ?? source.BaseUrl ?? source.CredentialsPrefix) is null,
                    path,
                    "is a directory, and takes only 'path'."
                );
                continue;
            }

            Require(source.Path is null, $"{path}.path", "is only for the kind directory. Remove it.");
            Require(BucketName().IsMatch(source.Bucket ?? ""), $"{path}.bucket", "must be a bucket's name, without s3:// or a folder.");
            Require(source.BaseUrl is null || IsWebAddress(source.BaseUrl, out _), $"{path}.base_url", AddressRule);
            var isRegion = source.BaseUrl is null
                ? AwsRegion().IsMatch(source.Region ?? "")
                : source.Region is null || SourceName().IsMatch(source.Region);
            Require(isRegion, $"{path}.region", "must be the bucket's region, such as eu-west-1.");
            Require(
                source.CredentialsPrefix is null || SettingPrefix().IsMatch(source.CredentialsPrefix),
                $"{path}.credentials_prefix",
                "must be the start of a setting's name, such as MINIO for MINIO_ACCESS_KEY_ID."
            );
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9._-]{1,100}\z")]
    private static partial Regex SourceName();

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,254}\z")]
    private static partial Regex BucketName();

    [GeneratedRegex(@"\A[A-Z][A-Z0-9_]{0,18}\z")]
    private static partial Regex SettingPrefix();
}
