using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>The resolved form of <see cref="PrivacySettings"/>. Nothing is built until a request needs it.</summary>
internal sealed class PrivacyRules(PrivacySettings settings, IConfiguration environment)
{
    private static readonly byte[] ProcessSecret = RandomNumberGenerator.GetBytes(32);

    private readonly Lazy<(string Label, Regex Regex)[]> _patterns = new(() =>
        [.. settings.Patterns.Select(entry => (entry.Key.ToUpperInvariant(), Compile(entry.Value)))]
    );

    private readonly Lazy<byte[]> _secret = new(() =>
        environment[SettingNames.AdminKey] is { Length: > 0 } key
            ? HMACSHA256.HashData(Encoding.UTF8.GetBytes(key), "placeholders"u8)
            : ProcessSecret
    );

    public ReadOnlySpan<(string Label, Regex Regex)> Patterns => _patterns.Value;

    /// <summary>Gives all instances the same placeholders, and keeps a provider from trying every phone number against one.</summary>
    public byte[] Secret => _secret.Value;

    /// <summary>With the engine that cannot backtrack, so that no text makes a pattern slow.</summary>
    public static Regex Compile(string pattern) => new(pattern, RegexOptions.NonBacktracking | RegexOptions.CultureInvariant);

    public bool Detects(PrivateKind kind) => settings.Detect?.Contains(kind) != false;
}
