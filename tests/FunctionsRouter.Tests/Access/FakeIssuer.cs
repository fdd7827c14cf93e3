using System.Buffers.Text;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Access;

/// <summary>An OpenID Connect issuer on loopback. It signs without the library that the router checks with.</summary>
internal sealed class FakeIssuer : IAsyncDisposable
{
    private static readonly Dictionary<string, RSA> RsaKeys = new() { ["one"] = RSA.Create(2048), ["two"] = RSA.Create(2048) };
    private static readonly ECDsa CurveKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    private readonly WebApplication _app;

    // The system may hand out a port again, and the router remembers an issuer by its address.
    private readonly string _tenant = $"/{Guid.NewGuid()}";
    private int _asked;

    private FakeIssuer()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    public string Url => _app.Urls.First() + _tenant;

    /// <summary>What follows <see cref="Url"/> in its name.</summary>
    public string Suffix { get; set; } = "";

    public string[] Published { get; set; } = ["one"];

    /// <summary>Answers in its place.</summary>
    public RequestDelegate? Fault { get; set; }

    public int Asked => Volatile.Read(ref _asked);

    public static async Task<FakeIssuer> StartAsync()
    {
        var issuer = new FakeIssuer();
        await issuer._app.StartAsync();
        return issuer;
    }

    /// <param name="claims">Laid over those of a good token for ann. Null removes one.</param>
    /// <param name="header">Likewise.</param>
    public string Token(string claims = "", string header = "", string key = "one")
    {
        static JsonElement Merge(object usual, string fields) =>
            MergePatch.Apply(RouterJson.Element(usual), TestJson.Parse($"{{{fields}}}"));

        var head = Merge(
            new
            {
                typ = "JWT",
                alg = "RS256",
                kid = key,
            },
            header
        );
        var body = Merge(
            new
            {
                iss = Url + Suffix,
                aud = "router",
                sub = "ann",
                exp = DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds(),
            },
            claims
        );
        var text = $"{Base64Url.EncodeToString(head.Raw())}.{Base64Url.EncodeToString(body.Raw())}";
        var bytes = Encoding.ASCII.GetBytes(text);
        var signature = head.Get("alg").Text() switch
        {
            "none" => [],
            "HS256" => HMACSHA256.HashData(RsaKeys[key].ExportSubjectPublicKeyInfo(), bytes),
            "ES256" => CurveKey.SignData(bytes, HashAlgorithmName.SHA256),
            var name => RsaKeys[key]
                .SignData(bytes, HashAlgorithmName.SHA256, name == "PS256" ? RSASignaturePadding.Pss : RSASignaturePadding.Pkcs1),
        };
        return $"{text}.{Base64Url.EncodeToString(signature)}";
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }

    // As Entra ID and Auth0 publish theirs: with a certificate beside the numbers.
    private static object PublicKey(string kid)
    {
        var (key, now) = (RsaKeys[kid].ExportParameters(false), DateTimeOffset.UtcNow);
        using var certificate = new CertificateRequest(
            "CN=fake",
            RsaKeys[kid],
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        ).CreateSelfSigned(now, now.AddDays(1));
        return new
        {
            kty = "RSA",
            use = "sig",
            kid,
            n = Base64Url.EncodeToString(key.Modulus),
            e = Base64Url.EncodeToString(key.Exponent),
            x5c = new[] { certificate.RawData },
        };
    }

    private Task AnswerAsync(HttpContext http)
    {
        Interlocked.Increment(ref _asked);
        var point = CurveKey.ExportParameters(false).Q;
        var curve = new
        {
            kty = "EC",
            crv = "P-256",
            kid = "curve",
            x = Base64Url.EncodeToString(point.X),
            y = Base64Url.EncodeToString(point.Y),
        };
        object? document =
            http.Request.Path == $"{_tenant}{Suffix.TrimEnd('/')}/.well-known/openid-configuration"
                ? new { issuer = Url + Suffix, jwks_uri = $"{Url}/keys" }
            : http.Request.Path == $"{_tenant}/keys" ? new { keys = Published.Select(PublicKey).Append(curve) }
            : null;
        return Fault?.Invoke(http) ?? http.Response.WriteAsync(RouterJson.Serialize(document));
    }
}
