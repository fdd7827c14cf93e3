using System.Xml;
using System.Xml.Linq;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Documents;

/// <summary>
/// Signed GET requests to one bucket. Two operations do not need AWS's SDK, which would also look for credentials and a region
/// in files and at the metadata service.
/// </summary>
internal sealed class S3Client(DocumentSourceConfig config, AwsCredentials credentials, HttpClient http, TimeProvider time)
{
    private const int Tries = 3;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private string Region => config.Region ?? "us-east-1";

    /// <summary>A name with a dot does not match AWS's certificate, so it goes in the path, as for other stores.</summary>
    public string BucketUrl
    {
        get
        {
            var host = $"s3.{Region}.amazonaws.com{(Region.StartsWith("cn-", StringComparison.Ordinal) ? ".cn" : "")}";
            return config.BaseUrl is { } url ? $"{url.Trim().TrimEnd('/')}/{config.Bucket}"
                : config.Bucket!.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c == '-')
                    ? $"https://{config.Bucket}.{host}"
                : $"https://{host}/{config.Bucket}";
        }
    }

    public static XElement? Parse(byte[] body)
    {
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(body));
            return XElement.Load(reader, LoadOptions.PreserveWhitespace);
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public static string? Field(XElement? parent, string name) =>
        parent?.Elements().FirstOrDefault(element => element.Name.LocalName == name && !element.HasElements)?.Value;

    /// <param name="key">Null for the bucket itself.</param>
    public async Task<Result<byte[]>> GetAsync(string? key, string query, CancellationToken cancellation)
    {
        var path = key is null ? "" : "/" + string.Join('/', key.Split('/').Select(Uri.EscapeDataString));
        for (var attempt = 1; ; attempt++)
        {
            var (result, mayPass) = await TryAsync(BucketUrl + path + query, cancellation);
            if (!mayPass || attempt == Tries)
            {
                return result;
            }

            await Task.Delay(Pause * attempt, time, cancellation);
        }
    }

    private static RouterError Failed(string cause) => new(ErrorCode.SourceUnavailable, cause);

    private async Task<(Result<byte[]> Result, bool MayPass)> TryAsync(string url, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(Patience, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        AwsSignature.Sign(request, [], credentials, "s3", Region, time.GetUtcNow());
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, either.Token);
            await response.Content.LoadIntoBufferAsync(DocumentBundle.MaxBytes, either.Token);
            var (status, body) = ((int)response.StatusCode, await response.Content.ReadAsByteArrayAsync(either.Token));
            return status == 200 ? (body, false) : (Refusal(status, body), status is 429 or >= 500);
        }
        catch (HttpRequestException e) when (e.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            return (ListedFile.TooLarge, false);
        }
        catch (Exception e) when (e is HttpRequestException or IOException)
        {
            return (Failed("The store cannot be reached, or broke off its answer."), true);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return (Failed("The store did not answer in time."), false);
        }
    }

    // Only the error's code is passed on: its message may quote the key's id and the session token.
    private RouterError Refusal(int status, byte[] body)
    {
        var code =
            Field(Parse(body), "Code") is { Length: <= 40 } text && text.All(char.IsAsciiLetter) && !IsSecret(text) ? $" {text}" : "";
        var said = $"The store answered {status}{code}.";
        return (status, code.Trim()) switch
        {
            (_, "NoSuchBucket") => Failed($"{said} Check the bucket's name."),
            (404, _) => RouterError.NotFound(said),
            (_, "InvalidObjectState") => RouterError.Invalid($"{said} The object is archived."),
            (_, "AccessDenied") => RouterError.Invalid($"{said} The access key needs s3:ListBucket and s3:GetObject."),
            (_, "RequestTimeTooSkewed") => Failed($"{said} Check the router's clock."),
            (>= 300 and < 400, _) or (_, "AuthorizationHeaderMalformed") => Failed($"{said} Check the source's region."),
            (401 or 403, _) or (_, "ExpiredToken" or "InvalidToken") => Failed($"{said} Check the access key in the router's settings."),
            _ => Failed(said),
        };
    }

    private bool IsSecret(string text) =>
        new[] { credentials.KeyId, credentials.Secret, credentials.SessionToken }.Any(secret =>
            secret is { Length: >= 8 } && text.Contains(secret, StringComparison.Ordinal)
        );
}
