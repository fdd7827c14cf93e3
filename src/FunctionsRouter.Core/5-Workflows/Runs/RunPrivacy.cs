using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Runs;

/// <summary>Screens a step. Once one has to stay local, so do all later steps of its run or item, though they may hold no value.</summary>
internal static class RunPrivacy
{
    public static async ValueTask<RouterError?> ScreenAsync(RequestContext context, RunStore store, string step, ChatRequest request)
    {
        if (context.Privacy != PrivacyAction.LocalOnly)
        {
            return context.Screen(request);
        }

        var name = $"private/{(RunJob.ItemIndex(step.Split('.')[0]) is { } item ? RunJob.Item(item) : RunJob.Main)}";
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
}
