namespace FunctionsRouter.Core.Steps;

internal static class BoundedParallel
{
    /// <summary>
    /// Does numbered jobs, a few at a time, and starts no more after an error.
    /// Parallel.ForAsync would leave the thread of an orchestration, which this does not.
    /// </summary>
    public static async Task<RouterError?> RunAsync(int count, int atOnce, Func<int, Task<RouterError?>> job)
    {
        var started = 0;
        RouterError? error = null;
        async Task WorkAsync()
        {
            while (error is null)
            {
                var index = Interlocked.Increment(ref started) - 1;
                if (index >= count)
                {
                    return;
                }

                var failure = await job(index);
                error ??= failure;
            }
        }

        await Task.WhenAll(Enumerable.Range(0, Math.Min(count, atOnce)).Select(_ => WorkAsync()));
        return error;
    }
}
