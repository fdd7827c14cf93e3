using System.Collections.Concurrent;
using System.Net;
using System.Text;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Timing;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Webhooks;

/// <summary>Makes one attempt of a delivery, to the address and with the secret that are configured now.</summary>
internal sealed class WebhookSender(LiveConfig config, IConfiguration settings, TimeProvider time) : IDisposable
{
    /// <summary>For each webhook. Attempts share an instance's activity slots with runs, and a slow receiver must not fill them.</summary>
    public const int AtOnce = 8;

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(15);

    private readonly HttpClient _http = new(ProviderTransport.CreateHandler()) { Timeout = Timeout.InfiniteTimeSpan };
    private readonly ConcurrentDictionary<string, int> _inFlight = new();

    /// <summary>Null if this instance cannot make the attempt now.</summary>
    public async Task<SendResult?> SendAsync(Delivery delivery)
    {
        var current = await config.LoadedAsync();
        if (current.Version < delivery.ConfigVersion)
        {
            return null;
        }

        if (current.Settings.Webhooks.GetValueOrDefault(delivery.Webhook) is not { } webhook || !webhook.Wants(delivery.Type))
        {
            return new("The webhook has been removed, or no longer takes this event.") { IsFinal = true };
        }

        if (!WebhookSecret.Read(settings, webhook).TryGet(out var secret, out var error))
        {
            return new(error.Message);
        }

        try
        {
            return Count(delivery.Webhook, 1) > AtOnce ? null : await PostAsync(delivery, webhook.Url, secret);
        }
        finally
        {
            Count(delivery.Webhook, -1);
        }
    }

    public void Dispose() => _http.Dispose();

    private int Count(string webhook, int change) => _inFlight.AddOrUpdate(webhook, change, (_, count) => count + change);

    // The body of the answer is never read.
    private async Task<SendResult> PostAsync(Delivery delivery, string url, byte[] secret)
    {
        var now = time.GetUtcNow();
        using var request = new HttpRequestMessage(HttpMethod.Post, url);
        request.Content = new ByteArrayContent(Encoding.UTF8.GetBytes(delivery.Body))
        {
            Headers = { ContentType = new("application/json") },
        };
        request.Headers.UserAgent.Add(new("FunctionsRouter", null));
        request.Headers.Add("webhook-id", delivery.Id);
        request.Headers.Add("webhook-timestamp", $"{now.ToUnixTimeSeconds()}");
        request.Headers.Add("webhook-signature", WebhookSignature.Of(secret, delivery.Id, now.ToUnixTimeSeconds(), delivery.Body));

        using var watchdog = new Watchdog(time, CancellationToken.None);
        watchdog.Expect("answer", Limit);
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, watchdog.Token);
            var status = (int)response.StatusCode;
            var note = status is >= 300 and < 400 ? " Redirects are not followed." : "";
            return new(response.IsSuccessStatusCode ? null : $"The receiver answered HTTP {status}.{note}")
            {
                HttpStatus = status,
                RetryAfter = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - now,
                IsFinal = response.StatusCode == HttpStatusCode.Gone,
            };
        }
        catch (HttpRequestException e)
        {
            // Its message can quote what the receiver sent.
            return new($"The receiver could not be reached: {RouterJson.Name(e.HttpRequestError).Replace('_', ' ')}.");
        }
        catch (OperationCanceledException)
        {
            return new(watchdog.Expiry ?? "The receiver did not accept the connection in time.");
        }
    }
}
