using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Steps;

/// <summary>The answer of an earlier step, to be added to a request once it exists.</summary>
internal sealed record Carry(string Step, int MaxLength);

internal static class StepStoreExtensions
{
    public static Task PutRequestAsync(this IStepStore stepStore, string step, ChatRequest request, Carry? carry = null)
    {
        var body = RouterJson.Parse(RouterJson.Write(request.WriteTo, sizeHint: request.Size.Ceiling + 512));
        return stepStore.WriteAsync(
            $"request/{step}",
            new StoredRequest(body, request.WithoutNative().Notes, carry, request.Headers, request.Original)
        );
    }

    /// <param name="context">Set where the request is to be sent, so that shortening the notes cuts through no private value.</param>
    public static async Task<Result<ChatRequest>> RequestOfAsync(this IStepStore stepStore, string step, RequestContext? context = null)
    {
        if (await stepStore.ReadAsync<StoredRequest>($"request/{step}") is not { } stored)
        {
            return StepAnswers.Gone;
        }

        var request = RequestReader.ReadAdmitted(RequestReader.SplitWritten(stored.Body)) with { Headers = stored.Headers };

        if (stored.Carry is not { } carry)
        {
            return request with { Notes = stored.Notes, Original = stored.Original };
        }

        var notes = await stepStore.AnswerOfAsync(carry.Step);
        var masker = context is null ? null : Masker.For(context, request);
        notes = masker?.Restore(Excerpt.Of(masker.Mask(notes), carry.MaxLength)) ?? Excerpt.Of(notes, carry.MaxLength);
        var last = request.Messages[^1];
        return request with
        {
            Messages = [.. request.Messages.SkipLast(1), last.WithText($"{last.Text()}\n\nYour earlier notes:\n{notes}")],
        };
    }

    public static Task PutResultAsync(this IStepStore stepStore, string step, JsonElement result) =>
        stepStore.WriteAsync($"result/{step}", result);

    /// <summary>A routing result, or an undefined element while there is none.</summary>
    public static Task<JsonElement> ResultOfAsync(this IStepStore stepStore, string step) =>
        stepStore.ReadAsync<JsonElement>($"result/{step}");

    public static async Task<string> AnswerOfAsync(this IStepStore stepStore, string step) =>
        (await stepStore.ResultOfAsync(step)).Get("answer").ToString();

    private sealed record StoredRequest(
        JsonElement Body,
        PromptNotes? Notes,
        Carry? Carry,
        IReadOnlyDictionary<string, string>? Headers,
        ResponsesOriginal? Original
    );
}
