namespace FunctionsRouter.Tests.Users;

public abstract class UserTest(RouterFixture fixture) : RouterTest(fixture)
{
    private protected static async Task<Client> TokenAsync(Client key, string? user) =>
        key with
        {
            Key = (await key.PostAsync("/v1/tokens", new { user })).Expect(201)["token"],
        };

    private protected static Task<HttpAnswer> AskAsync(Client client, string user) =>
        client.PostAsync(
            "/v1/route",
            new
            {
                query = "hello",
                model = "a",
                max_tokens = 10,
                user,
            }
        );

    /// <summary>Each answer of model `a` costs $0.001.</summary>
    private protected void ChargeAMillidollar() => Fake.Script("a", call => call.SendAsync(call.Format.Whole("x", input: 980, output: 10)));
}
