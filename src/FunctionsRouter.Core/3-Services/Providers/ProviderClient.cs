using System.ClientModel;
using Azure.Identity;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers.Conversation;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Providers;

/// <summary>Makes one call to one model, within that model's timeouts. It does not throw.</summary>
internal sealed class ProviderClient(ProviderTransport transport, TimeProvider time, Random random)
{
    private const int MaxMessageLength = 500;

    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(10);

    /// <param name="forward">Receives each piece of a streamed answer, from its first real output on.</param>
    public Task<ProviderResult> CallAsync(
        Model model,
        ModelRequest request,
        string? key,
        Func<Reply, ValueTask> forward,
        CancellationToken cancellation
    ) =>
        EmbeddingParts.Count(request, model) > 1
            ? EmbeddingParts.CallAsync(
                (EmbeddingRequest)request,
                model,
                part => CallOnceAsync(ProviderAdapter.For(model), model, part, key, forward, cancellation)
            )
        : model.UsesResponses(request) ? CallResponsesAsync(model, request, key, forward, cancellation)
        : CallOnceAsync(ProviderAdapter.For(model), model, request, key, forward, cancellation);

    private async Task<ProviderResult> CallResponsesAsync(
        Model model,
        ModelRequest request,
        string? key,
        Func<Reply, ValueTask> forward,
        CancellationToken cancellation
    )
    {
        var result = await CallOnceAsync(ProviderAdapter.For(model, request), model, request, key, forward, cancellation);
        if (!ApiChoice.FallsBackToChat(model, request, result.Failure))
        {
            return result with { Failure = ApiChoice.Judge(result.Failure) };
        }

        result = await CallOnceAsync(ProviderAdapter.For(model), model, request, key, forward, cancellation);
        return result with { Adjustments = [.. result.Adjustments, ApiChoice.FellBack] };
    }

    private async Task<ProviderResult> CallOnceAsync(
        ProviderAdapter adapter,
        Model model,
        ModelRequest request,
        string? key,
        Func<Reply, ValueTask> forward,
        CancellationToken cancellation
    )
    {
        var streamed = request is ChatRequest { Stream: true };
        using var watchdog = new Watchdog(time, cancellation);
        var owner = new StateOwner(model, key);
        var reading = new AnswerReading(model, request, new(owner, random, request.Choices), watchdog, time);
        ProviderAllowance? allowance = null;
        IReadOnlyList<string> adjustments = [];
        ProviderFailure? failure;
        try
        {
            watchdog.Expect(streamed ? "first token" : "answer", streamed ? model.FirstTokenTimeout : model.AttemptTimeout);
            var call = adapter.Translate(request, owner);
            adjustments = call.Adjustments;
            using var response = await transport.SendAsync(model, call, key, watchdog.Token);
            var body = new UpstreamBody(response.Body, response.Token ?? key);
            allowance = CallHeaders.ForwardsAny(request, model.Provider) ? null : ProviderAllowance.Read(response.Header, time.GetUtcNow());
            failure = response.IsSuccess
                ? await reading.ReadAsync(body, call.Read, forward)
                : response.Unsent
                    ?? FailureReader.Read(response.Status, response.Header, await body.ErrorTextAsync(watchdog.Token), time.GetUtcNow());
        }
        catch (Exception e) when (IsCallFailure(e))
        {
            failure =
                cancellation.IsCancellationRequested ? new(Outcome.Cancelled, "The call was cancelled.")
                : reading.IsFinished ? reading.Finish() // Only usage and [DONE] can be missing after a finish reason.
                : watchdog.Expiry is { } expiry ? new(Outcome.Timeout, expiry)
                : Describe(e);
        }

        var result = reading.ToResult(Scrubbed(failure, key)) with { Allowance = allowance, Adjustments = adjustments };
        return result.Reply is { } reply && ToolFit.Judge(reply, request, model.Rules) is { } invalid
            ? result with
            {
                Reply = null,
                Closing = null,
                Failure = Scrubbed(invalid, key),
            }
            : result;
    }

    /// <summary>Null if the provider answers a request that costs nothing.</summary>
    public async Task<ProviderFailure?> ProbeAsync(Provider provider, CancellationToken cancellation)
    {
        if (provider.LacksKey)
        {
            return MissingKey(provider);
        }

        using var watchdog = new Watchdog(time, cancellation);
        try
        {
            watchdog.Expect("answer", ProbeTimeout);
            using var response = await transport.ProbeAsync(provider, watchdog.Token);
            if (response.IsSuccess || response.Status is 400 or 404 or 405 && HasNothingToList(provider))
            {
                return null;
            }

            var text = await new UpstreamBody(response.Body, response.Token ?? provider.Key).ErrorTextAsync(watchdog.Token);
            return Scrubbed(response.Unsent ?? FailureReader.Read(response.Status, response.Header, text, time.GetUtcNow()), provider.Key);
        }
        catch (Exception e) when (IsCallFailure(e))
        {
            return Scrubbed(watchdog.Expiry is { } expiry ? new(Outcome.Timeout, expiry) : Describe(e), provider.Key);
        }
    }

    public static ProviderFailure MissingKey(Provider provider) => new(Outcome.Credentials, provider.KeyProblem!);

    // Such a provider can only show that it answers, and does not refuse the credentials.
    private static bool HasNothingToList(Provider provider) =>
        provider.Kind == ProviderKind.Vertex
        || provider.Kind == ProviderKind.Anthropic && CloudAddresses.EndsInClaudePath(provider.BaseUrl);

    private static bool IsCallFailure(Exception e) =>
        e
            is HttpRequestException
                or IOException
                or OperationCanceledException
                or ClientResultException
                or AuthenticationFailedException
                or FormatException
                or AggregateException;

    private static ProviderFailure Describe(Exception e) =>
        e is AuthenticationFailedException or FormatException
            ? new(Outcome.Credentials, $"The router's credentials for this provider are not usable: {e.Message}")
            : ProviderFailure.Broken($"The connection failed: {e.GetBaseException().Message}");

    private static ProviderFailure? Scrubbed(ProviderFailure? failure, string? key) =>
        failure is null
            ? null
            : failure with
            {
                Message = Spelling.Shorten(Secrets.Scrub(failure.Message, key), MaxMessageLength),
                Param = failure.Param is { } param ? Spelling.Shorten(Secrets.Scrub(param, key)) : null,
            };
}
