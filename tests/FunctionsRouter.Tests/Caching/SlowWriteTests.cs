using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Caching;

/// <summary>What happens between an answer's arrival and the end of its write to storage.</summary>
public class SlowWriteTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData(-1, "own")]
    [InlineData(1, "stored")]
    public async Task The_fresher_of_memory_and_storage_is_served(int storedIsFresherBy, string expected)
    {
        SharedCache Open() => new($"by{storedIsFresherBy}", Service<IStateStore>(), Service<IBlobStore>(), Service<StorageHealth>(), Clock);
        Task StoreAsync(SharedCache cache, string value, int minutes) =>
            cache.StoreAsync(
                "key",
                new(JsonSerializer.SerializeToElement(value), 0, [], DateTimeOffset.UnixEpoch.AddMinutes(minutes)),
                TimeSpan.FromHours(1)
            );
        using SharedCache here = Open(),
            elsewhere = Open();
        await StoreAsync(here, "own", 0);
        await StoreAsync(elsewhere, "stored", storedIsFresherBy);

        Assert.Equal(expected, (await here.FindAsync("key", isEnough: _ => false))?.Value.GetString());
    }
}
