using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>A Google service account's key. A class and not a record, so that printing it never shows the key.</summary>
internal sealed class ServiceAccount
{
    private readonly string _privateKey;

    private ServiceAccount(JsonElement json)
    {
        Email = json.Get("client_email").Text() ?? "";
        KeyId = json.Get("private_key_id").Text();
        TokenUri = json.Get("token_uri").Text() ?? "";
        _privateKey = json.Get("private_key").Text() ?? "";
        Fingerprint = Digest.Of($"{Email}\n{TokenUri}\n{_privateKey}");
    }

    public string Email { get; }

    public string? KeyId { get; }

    public string TokenUri { get; }

    /// <summary>Tells accounts and their keys apart.</summary>
    public string Fingerprint { get; }

    /// <summary>The problem never quotes the setting, which may hold any secret.</summary>
    public static (ServiceAccount? Account, string? Problem) Read(IConfiguration settings, string name)
    {
        if (SecretSettings.Read(settings, name) is not { } text)
        {
            return (null, SecretSettings.WhyMissing(settings, name));
        }

        // Base64 passes through shells and parameter files that JSON's quotes do not survive.
        var json = JsonText.ParseOrNothing(Base64.IsValid(text) ? Encoding.UTF8.GetString(Convert.FromBase64String(text)) : text);
        var account = new ServiceAccount(json);

        // Google's other types of credentials name files to read, programs to run and addresses to ask.
        var problem =
            !json.IsObject() ? "must hold the JSON of a service account's key, plain or in Base64, and not a path to it"
            : !json.Get("type").Is("service_account") ? "must have the 'type' service_account. No other type is accepted"
            : account.Email.Length == 0 ? "has no 'client_email'"
            : !IsTokenEndpoint(account.TokenUri) ? "needs a 'token_uri' that is an https:// address, and no metadata service"
            : !account.CanSign() ? "needs a 'private_key' that is an RSA key in PEM form"
            : null;
        return problem is null ? (account, null) : (null, $"The setting {name} {problem}.");
    }

    public byte[] Sign(byte[] data)
    {
        using var key = RSA.Create();
        key.ImportFromPem(_privateKey);
        return key.SignData(data, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
    }

    // Metadata services are reached by a bare address, or by a name of this form.
    private static bool IsTokenEndpoint(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var uri)
        && uri is { Scheme: "https" or "http", UserInfo: "" }
        && (uri.IsLoopback || uri is { Scheme: "https", HostNameType: UriHostNameType.Dns } && uri.Host.Split('.')[0] != "metadata");

    private bool CanSign()
    {
        try
        {
            return Sign([]).Length > 0;
        }
        catch (Exception e) when (e is ArgumentException or CryptographicException)
        {
            return false;
        }
    }
}
