using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Functions.Description;
using FunctionsRouter.Functions.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Routing;

internal sealed class FeedbackFunctions(Api api, FeedbackService feedbackService, Limiter limiter)
{
    [Function(nameof(Feedback))]
    [Describe(
        "Scores an answer, for the learned strategy. It counts once for each answer.",
        Body = typeof(Feedback),
        Returns = typeof(FeedbackReceipt)
    )]
    public Task Feedback([HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = "v1/feedback")] HttpRequest http) =>
        api.Keyed(http, TakeFeedbackAsync);

    private async Task<Result<Response>> TakeFeedbackAsync(Call call)
    {
        if (!(await call.ReadAsync<Feedback>()).TryGet(out var feedback, out var error))
        {
            return error;
        }

        if (await limiter.CountRequestAsync(call.Context.Scope, call.Aborted) is { } refusal)
        {
            return refusal;
        }

        var taken = await feedbackService.TakeFeedbackAsync(call.Caller, feedback);
        return taken.Then(receipt => Response.Json(receipt));
    }
}
