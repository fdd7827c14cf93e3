using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.StoredData;

public class StateStoreTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public Task Any_text_is_a_key_of_its_own_and_any_value_comes_back() =>
        Seeded.CheckAsync(
            40,
            async random =>
            {
                string Text(int parts) =>
                    string.Concat(
                        random.GetItems(["a", "/", "\\", "#", "?", "'", " ", "\n", "~", "%", "🙂", "' or PartitionKey ne '"], parts)
                    );
                var (store, key, value) = (
                    Service<IStateStore>(),
                    new StateKey(StateTable.Cache, $"{random.Next()}{Text(random.Pick(3, 300))}", Text(random.Next(5))),
                    Text(random.Pick(0, 5, 30_000))
                );
                await store.WriteAsync(key, value);

                Assert.Equal(value, (await store.ReadAsync<string>(key))?.Value);
                Assert.Equal([key.Row], store.ListAsync<string>(key.Table, key.Partition).ToBlockingEnumerable().Select(row => row.Row));
            }
        );

    [Fact]
    public async Task A_conditional_write_loses_to_a_newer_row_and_not_to_an_expired_one()
    {
        var (store, key) = (Service<IStateStore>(), new StateKey(StateTable.Counters, "contested"));
        var version = await store.TryWriteAsync(key, 1, null);
        Assert.Null(await store.TryWriteAsync(key, 2, null));
        Assert.NotNull(await store.TryWriteAsync(key, 3, version, Clock.GetUtcNow().AddHours(1)));
        Assert.Null(await store.TryWriteAsync(key, 4, version));

        Clock.Advance(TimeSpan.FromHours(2));
        Assert.Null(await store.ReadAsync<int>(key));
        Assert.NotNull(await store.TryWriteAsync(key, 5, null));
    }
}
