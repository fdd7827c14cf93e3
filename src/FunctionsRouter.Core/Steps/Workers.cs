namespace FunctionsRouter.Core.Steps;

internal static class Workers
{
    /// <summary>
    /// Does numbered jobs, a few at a time, and starts no more after an error.
    /// Parallel.ForAsync would leave the thread of an orchestration, which this does not.
    /// </summary>
    public static async Task<RouterError?> RunAsync(int count, int atOnce, Func<int, Task<RouterError?>> job)
    {
        var (started, error) = (0, (RouterError?)null);
        async Task WorkAsync()
        {
            while (error is null && Interlocked.Increment(ref started) is var number && number <= count)
            {
                var failure = await job(number - 1);
                error ??= failure;
            }
        }

        await Task.WhenAll(Enumerable.Range(0, Math.Min(count, atOnce)).Select(_ => WorkAsync()));
        return error;
    }
}
