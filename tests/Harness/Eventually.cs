namespace FunctionsRouter.Tests.Support;

/// <summary>Waits for a condition. The limit only ends a test that has already failed.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(90);

    public static async Task<T> GetAsync<T>(Func<Task<T>> read, Func<T, bool> holds)
    {
        var giveUpAt = DateTime.UtcNow + Limit;
        for (var pause = 10; ; pause = Math.Min(200, pause + 2))
        {
            var value = await read();
            if (holds(value))
            {
                return value;
            }

            await (
                DateTime.UtcNow < giveUpAt
                    ? Task.Delay(pause)
                    : throw new TimeoutException($"Still not as expected: {(value as HttpAnswer)?.Text ?? $"{value}"}")
            );
        }
    }

    public static Task TrueAsync(Func<bool> holds) => GetAsync(() => Task.FromResult(holds()), value => value);
}
