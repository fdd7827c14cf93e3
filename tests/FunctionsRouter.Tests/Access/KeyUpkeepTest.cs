using FunctionsRouter.Core.Access;
using FunctionsRouter.Tests.Users;

namespace FunctionsRouter.Tests.Access;

public abstract class KeyUpkeepTest(RouterFixture fixture) : UserTest(fixture)
{
    private protected static string IdOf(Client key) => KeyText.IdOf(key.Key!)!;

    private protected static string PathOf(Client key) => $"/v1/admin/keys/{IdOf(key)}";

    private protected static async Task<string> StatusAsync(params Client[] clients) =>
        string.Join(' ', await Task.WhenAll(clients.Select(async client => (await client.GetAsync("/v1/me")).Status)));

    private protected Task<HttpAnswer> PatchAsync(Client key, object patch) => Admin.SendAsync("PATCH", PathOf(key), patch);

    private protected async Task<Client> RotateAsync(Client key, int graceSeconds) =>
        key with
        {
            Key = (await Admin.PostAsync($"{PathOf(key)}/rotate", new { grace_seconds = graceSeconds })).Expect(200)["key"],
        };

    /// <summary>Puts the clock back afterwards, since Durable's is the real one.</summary>
    private protected async Task<T> LaterAsync<T>(int seconds, Func<Task<T>> ask)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        try
        {
            return await ask();
        }
        finally
        {
            Clock.Advance(TimeSpan.FromSeconds(-seconds));
        }
    }
}
