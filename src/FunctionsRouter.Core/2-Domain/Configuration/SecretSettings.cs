using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Reads keys from settings. When Azure cannot resolve a reference to a secret, it hands over the reference itself, which is no key.</summary>
internal static class SecretSettings
{
    // App Service repeats each setting under this prefix.
    private const string CopyPrefix = "APPSETTING_";

    /// <summary>Null if the setting is empty or unresolved.</summary>
    public static string? Read(IConfiguration settings, string? name) =>
        name is not null && settings[name]?.Trim() is { Length: > 0 } key && !IsReference(key) ? key : null;

    public static bool IsUnresolved(IConfiguration settings, string name) => IsReference(settings[name]);

    public static string WhyMissing(IConfiguration settings, string name) =>
        IsUnresolved(settings, name)
            ? $"The setting {name} is a Key Vault reference that Azure has not resolved. Check that the secret exists, and that the app's identity may read it."
            : $"The setting {name} is empty. Set it and restart the router.";

    public static List<string> Unresolved(IConfiguration settings) =>
        [
            .. settings
                .AsEnumerable()
                .Where(setting => IsReference(setting.Value))
                .Select(setting =>
                    setting.Key.StartsWith(CopyPrefix, StringComparison.Ordinal) ? setting.Key[CopyPrefix.Length..] : setting.Key
                )
                .Select(name => name.Replace(":", "__", StringComparison.Ordinal))
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];

    // One that is mistyped, quoted or without its bracket is left unresolved too.
    private static bool IsReference(string? value) =>
        value.AsSpan().TrimStart(" \t\r\n\"'") is var text
        && (
            text.StartsWith("@Microsoft.KeyVault", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("@Microsoft.AppConfiguration", StringComparison.OrdinalIgnoreCase)
        );
}
