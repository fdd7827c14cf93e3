using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Core.Steps;

/// <summary>Where work of several steps keeps its requests and results, so that steps pass only names.</summary>
internal interface IShelf
{
    Task<T?> ReadAsync<T>(string name);

    Task WriteAsync<T>(string name, T value);
}

/// <summary>The answer of an earlier step, to be added to a request once it exists.</summary>
internal sealed record Carry(string Step, int MaxLength);

internal static class Shelves
{
    public static Task PutRequestAsync(this IShelf shelf, string step, ChatRequest request, Carry? carry = null)
    {
        var body = Wire.Parse(Wire.Write(request.WriteTo, sizeHint: request.Size.Ceiling + 512));
        return shelf.WriteAsync($"request/{step}", new ShelvedRequest(body, request.Notes, carry));
    }

    public static async Task<Result<ChatRequest>> RequestOfAsync(this IShelf shelf, string step)
    {
        if (await shelf.ReadAsync<ShelvedRequest>($"request/{step}") is not { } shelved)
        {
            return RouterError.NotFound("The request is no longer stored.");
        }

        if (!RequestReader.ReadRoute(shelved.Body).TryGet(out var request, out var error))
        {
            return error;
        }

        if (shelved.Carry is not { } carry)
        {
            return request with { Notes = shelved.Notes };
        }

        var notes = Excerpt.Of(await shelf.AnswerOfAsync(carry.Step), carry.MaxLength);
        var last = request.Messages[^1];
        return request with
        {
            Messages = [.. request.Messages.SkipLast(1), last.WithText($"{last.Text()}\n\nYour earlier notes:\n{notes}")],
        };
    }

    public static Task PutResultAsync(this IShelf shelf, string step, JsonElement result) => shelf.WriteAsync($"result/{step}", result);

    /// <summary>A routing result, or an undefined element while there is none.</summary>
    public static Task<JsonElement> ResultOfAsync(this IShelf shelf, string step) => shelf.ReadAsync<JsonElement>($"result/{step}");

    public static async Task<string> AnswerOfAsync(this IShelf shelf, string step) =>
        (await shelf.ResultOfAsync(step)).Get("answer").ToString();

    private sealed record ShelvedRequest(JsonElement Body, PromptNotes? Notes, Carry? Carry);
}
