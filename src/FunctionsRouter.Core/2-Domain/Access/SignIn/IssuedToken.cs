using System.Buffers.Text;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Access;

/// <summary>A JSON Web Token as it came. Until <see cref="IssuerKeySet"/> has checked it, it only says whose keys to check it with.</summary>
/// <remarks>A class and not a record, so that printing it never shows the token.</remarks>
internal sealed class IssuedToken(string text, JsonElement header, JsonElement claims)
{
    private const int MaxLength = 32 * 1024;

    public string Text => text;

    public string? Algorithm => header.Get("alg").Text();

    public bool NamesKey => header.Get("kid").Or(header.Get("x5t")).Exists();

    public static IssuedToken? Read(string text) =>
        text.Length <= MaxLength
        && text.Split('.', 4) is [var first, var second, _]
        && Decode(first) is { ValueKind: JsonValueKind.Object } header
        && Decode(second) is { ValueKind: JsonValueKind.Object } claims
            ? new(text, header, claims)
            : null;

    public bool IsFrom(IdentityConfig entry) => claims.Get("iss").Text()?.TrimEnd('/') == entry.IssuerName();

    public bool IsFor(IdentityConfig entry) =>
        claims.Get("aud") is var named && (named.Is(entry.Audience) || named.Items().Any(item => item.Is(entry.Audience)));

    public string? Claim(string name) =>
        claims.Get(name) is { ValueKind: JsonValueKind.Number } number ? number.GetRawText() : claims.Get(name).Text();

    private static JsonElement Decode(string part) =>
        Base64Url.IsValid(part) && JsonText.Parse(Base64Url.DecodeFromChars(part)).TryGet(out var json, out _) ? json : default;
}
