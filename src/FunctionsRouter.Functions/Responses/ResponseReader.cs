using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Functions.Http;
using Microsoft.DurableTask.Client;

namespace FunctionsRouter.Functions.Responses;

/// <summary>Reads a request together with the stored turns and items that it refers to. One that refers to none reads no storage.</summary>
internal sealed class ResponseReader(ResponseHistory history, BackgroundResponses background)
{
    private const string Previous = "previous_response_id";

    public async ValueTask<Result<ResponseRequest>> ReadAsync(Call call, DurableTaskClient durable, JsonElement body)
    {
        if (
            !RequestReader.Split(body, optionsAtTop: false).TryGet(out var fields, out var error)
            || (error = RequestFields.Check(body)) is not null
        )
        {
            return error;
        }

        Chain? chain = null;
        if (
            body.Get(Previous).Text() is { Length: > 0 } previous
            && !(await ChainAsync(call, durable, previous)).TryGet(out chain, out error)
        )
        {
            return error;
        }

        var input = InputItems.Of(body.Get("input"));
        var given = chain is null ? input : [.. await history.ItemsAsync(chain), .. input];
        var isStored = call.Config.Settings.Responses.Store && body.Get("store").ValueKind != JsonValueKind.False;
        return (await history.ResolveAsync(call.Caller, given))
            .Then(items => ResponseRequest.Translate(chain?.Next ?? ResponseId.New(), body, fields, input, items))
            .Then<ResponseRequest>(request =>
                request.Chat.Original!.ForcesHostedTool && !call.Config.Models.Any(model => model.UsesResponses(request.Chat))
                    ? Faults.At("tool_choice", "forces a hosted tool, which none of this router's models has.")
                    : request with
                    {
                        Previous = chain?.Turns[^1].Id,
                        IsStored = isStored,
                    }
            );
    }

    private static RouterError NotFound(string message) => new(ErrorCode.PreviousResponseNotFound, message) { Param = Previous };

    private async Task<Result<Chain>> ChainAsync(Call call, DurableTaskClient durable, string previous)
    {
        var unknown = NotFound(
            call.Config.Settings.Responses.Store
                ? $"This key has no stored response '{Spelling.Shorten(previous)}'. It may have been deleted, or have passed its retention."
                : "This router stores no responses. Send the whole conversation in 'input'."
        );
        if (ResponseId.Parse(previous) is not { } id)
        {
            return unknown;
        }

        var found = await history.ChainAsync(call.Caller, id);

        // A run may have ended without anyone having asked for its response.
        if (found.TryGet(out var first, out _) && first.Turns is [.., { IsPending: true }])
        {
            await background.FindAsync(durable, call.Caller, id);
            found = await history.ChainAsync(call.Caller, id);
        }

        return found.Then<Chain>(chain =>
            chain switch
            {
                { Turns: [] } => unknown,
                { IsWhole: false } => NotFound(
                    $"'{chain.Turns[0].Value.Previous}', an earlier turn of that conversation, has been deleted or has passed its retention."
                ),
                { Turns: [.., { IsPending: true }] } => RouterError.Invalid("That response has not finished. Wait for it.", Previous),
                _ => chain,
            }
        );
    }
}
