using System.Text.RegularExpressions;

namespace FunctionsRouter.Core.Configuration;

internal sealed partial class ConfigValidator
{
    // Each may occupy a few of an instance's activity slots, and runs need the rest.
    private const int MaxWebhooks = 10;

    private void CheckWebhooks()
    {
        Require(config.Webhooks.Count <= MaxWebhooks, "webhooks", $"holds more than {MaxWebhooks} addresses. Remove some.");
        foreach (var (name, webhook) in config.Webhooks.Take(MaxWebhooks))
        {
            var path = $"webhooks.{Spelling.Shorten(name)}";
            Require(Name().IsMatch(name), path, "may hold only letters, digits and . _ - : / @ (up to 100).");
            Require(IsWebAddress(webhook.Url, out _), $"{path}.url", AddressRule);
            Require(
                SecretSetting().IsMatch(webhook.SecretEnv),
                $"{path}.secret_env",
                "must be the name of a setting that ends in _SECRET, such as APP_SECRET, and not the secret itself."
            );
            Require(webhook.Events is not [], $"{path}.events", "is empty. Name some, or leave it out to get all.");
            foreach (var (index, type) in (webhook.Events ?? []).Take(2 * EventTypes.All.Count).Index())
            {
                Require(EventTypes.All.Contains(type), $"{path}.events[{index}]", $"must be one of {string.Join(", ", EventTypes.All)}.");
            }

            Require(
                webhook.Events is null || webhook.Events.Count <= 2 * EventTypes.All.Count,
                $"{path}.events",
                "is too long. Name each event once."
            );
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_]{1,100}_SECRET\z")]
    private static partial Regex SecretSetting();
}
