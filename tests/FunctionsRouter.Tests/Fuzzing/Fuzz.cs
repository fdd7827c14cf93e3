namespace FunctionsRouter.Tests.Fuzzing;

internal static class Fuzz
{
    private const int MaxFaults = 12;

    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(1);

    private static readonly int Times = int.TryParse(Environment.GetEnvironmentVariable("ROUTER_TEST_FUZZ_TIMES"), out var times)
        ? Math.Clamp(times, 1, 10_000)
        : 1;

    /// <summary>Goes on after a fault, so that one long run shows several, each with its seed.</summary>
    /// <param name="property">Whether the input was taken. Inputs that are all taken, or all refused, have left one way untried.</param>
    public static async Task RunAsync(int count, Func<Random, Task<bool>> property)
    {
        var (faults, taken) = (new Dictionary<string, string>(), 0);
        for (var seed = 0; seed < count * Times && faults.Count < MaxFaults; seed++)
        {
            try
            {
                var random = new Random(seed);
                taken += await Task.Run(() => property(random)).WaitAsync(Hang) ? 1 : 0;
            }
            catch (Exception e)
            {
                faults.TryAdd(Spelling.Shorten(e.Message, 60), $"It fails for seed {seed}: {e}");
            }
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));
        Assert.InRange(taken, 1, count * Times - 1);
    }

    public static Task Run(int count, Func<Random, bool> property) => RunAsync(count, random => Task.FromResult(property(random)));
}
