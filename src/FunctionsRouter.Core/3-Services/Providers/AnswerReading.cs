using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Providers;

/// <summary>Follows the body of one 200 response to its end.</summary>
internal sealed class AnswerReading(Model model, ModelRequest request, AnswerAssembler answer, Watchdog watchdog, TimeProvider time)
{
    private readonly bool _streamed = request is ChatRequest { Stream: true };
    private Reply? _whole;

    public bool IsFinished => answer.IsFinished;

    public async Task<ProviderFailure?> ReadAsync(UpstreamBody body, Func<JsonElement, Reply> translate, Func<Reply, ValueTask> forward)
    {
        if (!_streamed || !await body.IsEventStreamAsync(watchdog.Token))
        {
            return await ReadWholeAsync(Translate(await body.DocumentAsync(watchdog.Token), translate), forward);
        }

        await foreach (var item in body.EventsAsync(watchdog.Token))
        {
            if (item.Data is not { } json)
            {
                break;
            }

            var piece = Translate(json, translate, isError: item.EventType == "error");
            if (piece.Failure is not null)
            {
                return Fail(piece);
            }

            await TakeAsync(piece, forward);
        }

        return Finish();
    }

    public ProviderFailure? Finish(JsonElement source = default)
    {
        var failure = answer.Judge();
        _whole = failure is null ? answer.Whole(source) : null;
        return failure;
    }

    public ProviderResult ToResult(ProviderFailure? failure)
    {
        // A provider charges for what it generated, whether or not anyone waited for the end.
        var billed = failure is null || answer.HasOutput || failure.Outcome is Outcome.Cancelled;
        var usage =
            _whole?.Usage
            ?? answer.UsageSoFar
            ?? (billed ? new(request.Size.Estimate, answer.EstimatedOutputTokens) { Estimated = true } : null);
        if (failure is not null)
        {
            return new(null, failure, usage) { PlainTextSoFar = answer.IsPlainText && request.Choices == 1 ? answer.Text : null };
        }

        if (request is ImageRequest)
        {
            usage = usage! with { Images = _whole!.Source.Get("data").GetArrayLength() };
        }

        return new(_whole! with { Usage = usage }, null, usage) { Closing = _streamed ? answer.Closing() : null };
    }

    private async Task<ProviderFailure?> ReadWholeAsync(Reply reply, Func<Reply, ValueTask> forward)
    {
        if (reply.Failure is not null)
        {
            return Fail(reply);
        }

        if (request is not ChatRequest)
        {
            _whole = reply.Source.Get("data").First().Exists() ? reply : null;
            return _whole is null ? ProviderFailure.Broken("The provider sent no data.") : null;
        }

        // A body that parses is complete, though some servers name no finish reason in it.
        if (reply.Choices.Any(choice => choice is { FinishReason: null, HasOutput: true }))
        {
            reply = reply with
            {
                Choices = [.. reply.Choices.Select(choice => choice with { FinishReason = choice.FinishReason ?? FinishReasons.Stop })],
            };
        }

        await TakeAsync(reply, forward);
        return Finish(reply.Source);
    }

    private async ValueTask TakeAsync(Reply piece, Func<Reply, ValueTask> forward)
    {
        var shown = answer.Add(piece);
        if (_streamed && shown.Choices.Count > 0)
        {
            // A caller who reads slowly is not the provider's fault.
            watchdog.Pause();
            await forward(shown);
            watchdog.Expect("further output", model.IdleTimeout);
        }
    }

    private ProviderFailure? Fail(Reply piece)
    {
        answer.Add(new() { Usage = piece.Usage });
        return piece.Failure;
    }

    // An error may come with the usage up to that point.
    private Reply Translate(JsonElement json, Func<JsonElement, Reply> translate, bool isError = false) =>
        isError && json.Exists() || json.IsObject() && FailureReader.HoldsError(json)
            ? new() { Failure = FailureReader.Read(200, _ => null, json.GetRawText(), time.GetUtcNow()), Usage = translate(json).Usage }
        : json.IsObject() ? translate(json)
        : new() { Failure = ProviderFailure.Broken("The provider sent something that is not readable JSON.") };
}
