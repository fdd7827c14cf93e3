using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>An access key, from AWS's usual settings and from nowhere else. A class and not a record, so that printing it shows nothing.</summary>
internal sealed class AwsCredentials(string keyId, string secret, string? sessionToken)
{
    public const string KeyIdSetting = "AWS_ACCESS_KEY_ID";
    public const string SecretSetting = "AWS_SECRET_ACCESS_KEY";
    public const string SessionTokenSetting = "AWS_SESSION_TOKEN";

    public string KeyId => keyId;
    public string Secret => secret;
    public string? SessionToken => sessionToken;

    /// <summary>Tells one key from another, and is of no use for signing.</summary>
    public string Fingerprint { get; } = Digest.Of($"{keyId}\n{secret}");

    /// <summary>The credentials, or else why there are none.</summary>
    /// <param name="prefix">Takes the place of AWS in the settings' names.</param>
    public static (AwsCredentials? Credentials, string? Problem) Read(IConfiguration settings, string? prefix = null)
    {
        string? Value(string name) => SecretSettings.Read(settings, name);
        string Named(string usual) => prefix is null ? usual : prefix + usual["AWS".Length..];

        var (id, key, token) = (Named(KeyIdSetting), Named(SecretSetting), Named(SessionTokenSetting));
        var missing =
            Value(id) is null ? id
            : Value(key) is null ? key
            : SecretSettings.IsUnresolved(settings, token) ? token
            : null;
        return missing is null ? (new(Value(id)!, Value(key)!, Value(token)), null) : (null, SecretSettings.WhyMissing(settings, missing));
    }
}
