using System.Security.Cryptography;
using System.Text;

namespace FunctionsRouter.Core.Webhooks;

/// <summary>The symmetric scheme of https://www.standardwebhooks.com.</summary>
internal static class WebhookSignature
{
    public static string Of(byte[] secret, string id, long timestamp, string body) =>
        $"v1,{Convert.ToBase64String(HMACSHA256.HashData(secret, Encoding.UTF8.GetBytes($"{id}.{timestamp}.{body}")))}";
}
