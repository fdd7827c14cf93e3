using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Steps;

/// <summary>The whole answers of steps that the request's own answer is made from.</summary>
internal static class StepAnswers
{
    public static Task PutAnswerAsync(this IStepStore stepStore, string step, Answer answer, RequestContext context) =>
        stepStore.WriteAsync($"answer/{step}", StoredAnswer.Write(answer, context));

    public static async Task<Result<Answer>> WholeAnswerOfAsync(this IStepStore stepStore, string step) =>
        await stepStore.ReadAsync<JsonElement>($"answer/{step}") is var stored && stored.Exists() ? StoredAnswer.Read(stored) : Gone;

    /// <summary>The answer's message, as a client would send it back.</summary>
    public static async Task<JsonElement> MessageOfAsync(this IStepStore stepStore, string step) =>
        (await stepStore.ReadAsync<JsonElement>($"answer/{step}")).Get("reply").Get("choices").First().Get("message");

    public static RouterError Gone => RouterError.NotFound("The request is no longer stored.");
}
