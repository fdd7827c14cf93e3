using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Providers.Clouds;

/// <summary>A token endpoint on loopback, and a service account that names it. It checks what is signed, as Google would.</summary>
internal sealed class FakeGoogle : IAsyncDisposable
{
    private const string Email = "router@example.invalid";

    private static readonly string PrivateKey = RSA.Create(2048).ExportPkcs8PrivateKeyPem();

    private readonly WebApplication _app;
    private int _asked;

    public FakeGoogle()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    public int Asked => Volatile.Read(ref _asked);

    public int Status { get; set; } = 200;

    public int LifeSeconds { get; set; } = 3600;

    /// <summary>Each answer waits for this.</summary>
    public Task Ready { get; set; } = Task.CompletedTask;

    public string Url => _app.Urls.First();

    private string TokenUri => $"{Url}/token";

    public static string Token(int number) => $"fake-access-token-{number}";

    public static JsonObject Account(string tokenUri) =>
        new()
        {
            ["type"] = "service_account",
            ["client_email"] = Email,
            ["private_key"] = PrivateKey,
            ["token_uri"] = tokenUri,
        };

    public async Task<string> StartAsync()
    {
        await _app.StartAsync();
        return Account(TokenUri).ToJsonString();
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync(new CancellationToken(canceled: true));
        await _app.DisposeAsync();
    }

    private async Task AnswerAsync(HttpContext http)
    {
        // A probe.
        if (HttpMethods.IsGet(http.Request.Method))
        {
            return;
        }

        var form = await http.Request.ReadFormAsync();
        var number = Interlocked.Increment(ref _asked);
        await Ready;
        var isValid = form["grant_type"] == "urn:ietf:params:oauth:grant-type:jwt-bearer" && IsSigned($"{form["assertion"]}".Split('.'));
        http.Response.StatusCode = isValid ? Status : 400;
        await http.Response.WriteAsync(
            http.Response.StatusCode == 200
                ? RouterJson.Serialize(new { access_token = Token(number), expires_in = LifeSeconds })
                : RouterJson.Serialize(new { error = "invalid_grant", error_description = $"echo {form["assertion"]}" })
        );
    }

    private bool IsSigned(string[] parts)
    {
        using var key = RSA.Create();
        key.ImportFromPem(PrivateKey);
        var claims = JsonElement.Parse(Base64Url.DecodeFromChars(parts[1]));
        return JsonElement.Parse(Base64Url.DecodeFromChars(parts[0])).Get("alg").Is("RS256")
            && claims.Get("iss").Is(Email)
            && claims.Get("aud").Is(TokenUri)
            && claims.Get("scope").Is("https://www.googleapis.com/auth/cloud-platform")
            && claims.Get("exp").Number() - claims.Get("iat").Number() is > 0 and <= 3600
            && key.VerifyData(
                Encoding.ASCII.GetBytes($"{parts[0]}.{parts[1]}"),
                Base64Url.DecodeFromChars(parts[2]),
                HashAlgorithmName.SHA256,
                RSASignaturePadding.Pkcs1
            );
    }
}
