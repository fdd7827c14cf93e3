using System.Diagnostics;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Routing;

/// <summary>Narrows a request's scope to its options, and holds its place within the key's limits while it is worked on.</summary>
internal sealed class RequestAdmission(Limiter limiter, TimeProvider time)
{
    /// <param name="work">Gets the request with its named route applied.</param>
    public async Task<Result<TResult>> AdmitAsync<TRequest, TResult>(
        RequestContext context,
        TRequest asked,
        Func<TRequest, Task<Result<TResult>>> work,
        CancellationToken cancellation
    )
        where TRequest : ModelRequest
    {
        if (
            !asked.WithRoute(context.Config).TryGet(out var request, out var error)
            || (error = context.Identify(request.Parameters, request.Native)) is not null
        )
        {
            return error;
        }

        context.Narrow(request.Options);
        Activity.Current.AddCaller(context);
        if (AnswerChecks.Refusal(request.Options.Evaluator, "evaluator", context.Scope, context.Config) is { } unusable)
        {
            return unusable;
        }

        var place = await limiter.AdmitAsync(context.Scope, cancellation);
        try
        {
            return place.Refusal is { } refusal ? refusal.AsKeyError(time.GetUtcNow()) : await work(request);
        }
        finally
        {
            // Work that outlasts the answer keeps the request's place in the key's concurrency.
            if (context.Background is { } background)
            {
                background.GetAwaiter().OnCompleted(place.Dispose);
            }
            else
            {
                place.Dispose();
            }
        }
    }
}
