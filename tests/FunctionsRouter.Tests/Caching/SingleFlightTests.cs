using FunctionsRouter.Core.Caching;

namespace FunctionsRouter.Tests.Caching;

public class SingleFlightTests
{
    [Theory]
    [InlineData(false, "old")]
    [InlineData(true, "new")]
    public async Task A_latecomer_shares_the_result_unless_it_needs_a_new_one(bool needsNew, string expected)
    {
        var (shared, written) = (new SingleFlight<string>(), new TaskCompletionSource());
        Task<(string, bool)> AskAsync(string answer) =>
            shared.JoinAsync("key", _ => Task.FromResult(answer), _ => written.Task, needsNew, default, default);

        var (first, late) = (AskAsync("old"), AskAsync("new"));
        Assert.False(first.IsCompleted);
        written.SetResult();
        Assert.Equal([("old", true), (expected, needsNew)], await Task.WhenAll(first, late));
    }
}
