using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Providers;

/// <summary>Follows the body of one 200 response to its end.</summary>
internal sealed class AnswerReading(Model model, ModelRequest request, AnswerAssembler answer, Watchdog watchdog, TimeProvider time)
{
    private readonly StreamFilter? _filter = request is ChatRequest { Stream: true } ? new() : null;
    private Reply? _whole;

    /// <summary>The images were made, and the body that holds them has not come whole.</summary>
    private bool _awaitsImages;

    public bool IsFinished => answer.IsFinished;

    // After a tool's result or its own words a model may have nothing to add. The check of a format asks again by itself.
    private bool MayBeEmpty =>
        request is not ChatRequest { Format: null } chat
        || chat.Messages.LastOrDefault(message => !message.IsSystem) is { Json.ValueKind: JsonValueKind.Object, IsUser: false };

    public async Task<ProviderFailure?> ReadAsync(UpstreamBody body, Func<JsonElement, Reply> translate, Func<Reply, ValueTask> forward)
    {
        _awaitsImages = request is ImageRequest;
        var failure =
            _filter is not null && await body.IsEventStreamAsync(watchdog.Token)
                ? await ReadEventsAsync(body, translate, forward)
                : await ReadWholeAsync(Translate(await body.DocumentAsync(watchdog.Token), translate), forward);
        _awaitsImages = false;
        foreach (var piece in failure is null ? _filter?.Release() ?? [] : [])
        {
            await forward(piece);
        }

        return failure;
    }

    public ProviderFailure? Finish()
    {
        var failure = answer.Judge(MayBeEmpty);
        _whole = failure is null ? answer.Whole() : null;
        return failure;
    }

    public ProviderResult ToResult(ProviderFailure? failure)
    {
        // A provider charges for what it generated, whether or not anyone waited for the end.
        var isBilled = failure?.Outcome is null or Outcome.Cancelled or Outcome.EmptyAnswer || answer.HasOutput || _awaitsImages;
        var usage = answer.Usage(request.Size.Estimate, isBilled);
        if (failure is not null)
        {
            return new(null, failure, usage) { PlainTextSoFar = answer.PlainText };
        }

        if (request is ImageRequest)
        {
            usage = usage! with { Images = _whole!.Source.Get("data").GetArrayLength() };
        }

        return new(_whole! with { Usage = usage }, null, usage)
        {
            Closing = _filter?.Complete(answer.Closing()),
            OnlyReasoned = answer.SaysNothing && !MayBeEmpty,
        };
    }

    private async Task<ProviderFailure?> ReadEventsAsync(
        UpstreamBody body,
        Func<JsonElement, Reply> translate,
        Func<Reply, ValueTask> forward
    )
    {
        var last = Reply.Nothing;
        await foreach (var item in body.EventsAsync(watchdog.Token))
        {
            if (item.Data is not { } json)
            {
                // Some servers name no finish reason. [DONE] alone proves nothing, since a proxy sends it after a cut too.
                if (last is { Usage: not null, Choices: [] } && answer.HasOutput)
                {
                    answer.AssumeStop();
                }

                break;
            }

            last = Translate(json, translate, isError: item.EventType == "error");
            if (last.Failure is not null)
            {
                return Fail(last);
            }

            await TakeAsync(last, forward);
        }

        return Finish();
    }

    private async Task<ProviderFailure?> ReadWholeAsync(Reply reply, Func<Reply, ValueTask> forward)
    {
        if (reply.Failure is not null)
        {
            return Fail(reply);
        }

        await TakeAsync(reply, forward);
        if (request is not ChatRequest)
        {
            _whole = reply.Source.Get("data").First().Exists() ? reply : null;
            return _whole is null ? ProviderFailure.Broken("The provider sent no data.") : null;
        }

        // A body that parses is complete, though some servers name no finish reason in it.
        if (answer.HasOutput)
        {
            answer.AssumeStop();
        }

        return Finish();
    }

    private async ValueTask TakeAsync(Reply piece, Func<Reply, ValueTask> forward)
    {
        var added = answer.Add(piece);
        foreach (var shown in _filter?.Pass(added) ?? [])
        {
            if (!shown.Choices.Any(choice => choice.HasOutput))
            {
                // Fields without output are no progress, so the timeout runs on.
                await forward(shown);
                continue;
            }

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
