using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Runs;

/// <summary>
/// Screens a step. Once one has to stay local, so do all later steps of its run or item, though they may hold no value.
/// Under masking, later steps know the values that the first one gave away.
/// </summary>
internal static class RunPrivacy
{
    public static async ValueTask<RouterError?> ScreenAsync(RequestContext context, RunStore store, string step, ChatRequest request)
    {
        var origin = RunJob.OriginOf(step);
        if (context.Privacy != PrivacyAction.LocalOnly)
        {
            return context.Privacy == PrivacyAction.Mask
                ? await ShareValuesAsync(context, store, $"known/{origin}", request)
                : context.Screen(request);
        }

        var name = $"private/{origin}";
        if (await store.ReadAsync<string>(name) is { } earlier)
        {
            context.KeepLocal(earlier);
            return null;
        }

        var error = context.Screen(request);
        if (context.Scope.PrivateValues is { } found)
        {
            await store.WriteAsync(name, found);
        }

        return error;
    }

    private static async Task<RouterError?> ShareValuesAsync(RequestContext context, RunStore store, string name, ChatRequest request)
    {
        var error = context.Screen(request);
        var (own, earlier) = (context.KnownValues!, await store.ReadAsync<Dictionary<string, string>>(name) ?? []);
        foreach (var (value, label) in earlier)
        {
            own[value] = label;
        }

        // The request was searched without them.
        context.FoundHarmless = earlier.Count == 0 ? context.FoundHarmless : null;
        if (own.Count > earlier.Count)
        {
            await store.WriteAsync(name, own);
        }

        return error;
    }
}
