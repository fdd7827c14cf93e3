using System.Buffers.Text;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Reads a Standard Webhooks secret from its setting. No message quotes the value.</summary>
internal static class WebhookSecret
{
    private const string Prefix = "whsec_";
    private const int FewestBytes = 16;

    public static Result<byte[]> Read(IConfiguration settings, WebhookConfig webhook)
    {
        if (SecretSettings.Read(settings, webhook.SecretEnv) is not { } secret)
        {
            return new RouterError(ErrorCode.InvalidConfiguration, SecretSettings.WhyMissing(settings, webhook.SecretEnv));
        }

        return
            secret.StartsWith(Prefix, StringComparison.Ordinal)
            && Base64.IsValid(secret.AsSpan(Prefix.Length), out var bytes)
            && bytes >= FewestBytes
            ? Convert.FromBase64String(secret[Prefix.Length..])
            : new RouterError(
                ErrorCode.InvalidConfiguration,
                $"The setting {webhook.SecretEnv} must hold {Prefix} and then at least {FewestBytes} random bytes in Base64."
            );
    }

    /// <summary>Refuses secrets of the wrong form. One that is missing may still be set, as a provider's key may.</summary>
    /// <param name="before">Settings that it names already are left alone, so that they block no other change.</param>
    public static Result<RouterConfig> Check(RouterConfig config, IConfiguration settings, RouterConfig? before = null)
    {
        List<Fault> faults =
        [
            .. from entry in config.Webhooks
            where before?.Webhooks.GetValueOrDefault(entry.Key)?.SecretEnv != entry.Value.SecretEnv
            where SecretSettings.Read(settings, entry.Value.SecretEnv) is not null
            let error = Read(settings, entry.Value).Error
            where error is not null
            select new Fault($"webhooks.{entry.Key}.secret_env", $"names no usable secret. {error.Message}"),
        ];
        return faults.Count == 0 ? config : RouterError.FromFaults(ErrorCode.InvalidConfiguration, faults);
    }
}
