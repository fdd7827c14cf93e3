using System.Security.Cryptography;

namespace FunctionsRouter.Core.Access;

/// <summary>A key as its holder has it: a prefix, the id, an underscore and the secret.</summary>
internal static class KeyText
{
    public const int IdLength = 12;
    private const string Prefix = "frk_";
    private const int SecretLength = 40;

    public static string NewId() => RandomNumberGenerator.GetHexString(IdLength, lowercase: true);

    public static string New(string id) => $"{Prefix}{id}_{RandomNumberGenerator.GetHexString(SecretLength, lowercase: true)}";

    /// <summary>Null if the text does not have the form of a key.</summary>
    public static string? IdOf(string key) =>
        key.Length == Prefix.Length + IdLength + 1 + SecretLength && key.StartsWith(Prefix, StringComparison.Ordinal)
            ? key.Substring(Prefix.Length, IdLength)
            : null;
}
