using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Documents;

/// <summary>Opens the source that a request names, if its key may read it.</summary>
internal sealed class FileSources(IBlobStore blobs, LiveConfig live, IConfiguration settings, TimeProvider time) : IDisposable
{
    private readonly Lazy<HttpClient> _http = new(() => new(ProviderTransport.CreateHandler()) { Timeout = Timeout.InfiniteTimeSpan });

    /// <param name="name">Null for the router's own blobs.</param>
    public Result<IFileSource> Open(Caller caller, ActiveConfig config, string? name, string prefix)
    {
        if (name is null)
        {
            return caller.MayRead(prefix) ? new BlobSource(blobs) : Forbidden(prefix, "document_prefixes");
        }

        // The grant comes first, so that a key cannot find out which sources there are.
        if (!caller.MayReadSource(name))
        {
            return Forbidden(name, "document_sources");
        }

        if (config.Settings.DocumentSources?.GetValueOrDefault(name) is not { } source)
        {
            var known = (config.Settings.DocumentSources?.Keys ?? []).Where(caller.MayReadSource);
            return RouterError.Invalid(
                $"'{Spelling.Shorten(name)}' is not under 'document_sources'. {Spelling.Suggest(name, known)}".Trim()
            );
        }

        if (source.Kind == DocumentSourceKind.Directory)
        {
            return live.DirectoryOf(name, source) is { } directory
                ? new DirectorySource(name, directory)
                : new RouterError(
                    ErrorCode.SourceUnavailable,
                    $"The directory '{name}' is not in the configuration file that this instance was started with."
                );
        }

        var (credentials, problem) = AwsCredentials.Read(settings, source.CredentialsPrefix);
        return credentials is null
            ? new RouterError(ErrorCode.SourceUnavailable, $"The source '{name}' has no access key. {problem}")
            : new S3Source(name, new(source, credentials, _http.Value, time));
    }

    public void Dispose()
    {
        if (_http.IsValueCreated)
        {
            _http.Value.Dispose();
        }
    }

    private static RouterError Forbidden(string what, string grant) =>
        new(ErrorCode.Forbidden, $"This key may not read '{Spelling.Shorten(what)}'. The admin grants that with the key's {grant}.");
}
