namespace FunctionsRouter.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property for the seeds 0 to <paramref name="count"/>, and names the seed that breaks it.</summary>
    public static void Check(int count, Action<Random> property) =>
        CheckAsync(
                count,
                random =>
                {
                    property(random);
                    return Task.CompletedTask;
                }
            )
            .GetAwaiter()
            .GetResult();

    public static async Task CheckAsync(int count, Func<Random, Task> property)
    {
        for (var seed = 0; seed < count; seed++)
        {
            try
            {
                await property(new(seed));
            }
            catch (Exception e) when (e is not Xunit.Sdk.SkipException)
            {
                throw new InvalidOperationException($"It fails for seed {seed}: {e.Message}", e);
            }
        }
    }

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>For a property that holds in one of two ways. It fails if the inputs nearly all take the same one, and so leave the other untried.</summary>
    public static async Task CheckBothWaysAsync(int count, Func<Random, Task<bool>> property)
    {
        var firstWay = 0;
        await CheckAsync(count, async random => firstWay += await property(random) ? 1 : 0);
        Assert.InRange(firstWay, count / 100, count - count / 100);
    }
}
