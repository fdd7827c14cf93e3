using System.Net.Http.Json;

namespace FunctionsRouter.Tests.Routing;

public class LargeBodyTests(RouterFixture fixture) : RouterTest(fixture)
{
    private static readonly string Text = string.Concat(Enumerable.Repeat("A \"quoted\" wörd 😀\n", 70_000));

    public static MatrixTheoryData<string, string> Ways =>
        new(["/v1/route", "/v1/messages", "/v1/responses"], ["openai", "anthropic", "gemini", "cohere"]);

    [Theory, MemberData(nameof(Ways))]
    public async Task A_large_prompt_of_unstated_length_arrives_whole(string route, string kind)
    {
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL{(kind == "openai" ? "/v1" : "")}', 'api_key_env': 'FAKE_API_KEY'}}}}, 'models': [{{'id': 'a'}}]"
        );
        using var body = JsonContent.Create<object>(
            route switch
            {
                "/v1/route" => new { query = Text },
                "/v1/messages" => new { max_tokens = 50, messages = new[] { new { role = "user", content = Text } } },
                _ => new { input = Text, store = false },
            }
        );
        using var request = Admin.Request("POST", route, body);
        using var response = await Client.Http.SendAsync(request, TestContext.Current.CancellationToken);

        Assert.Equal(200, (int)response.StatusCode);
        Assert.Contains(Core.Structured.SafeSchema.AllFields(Fake.Calls.Single().Body), field => field.Value.Is(Text));
    }

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 2)]
    public async Task One_callers_large_requests_wait_for_each_other_and_leave_room_for_anothers(bool areUsers, int atOnce)
    {
        var key = await Admin.NewKeyAsync("{}");
        async Task<Client> CallerAsync(string name) =>
            areUsers ? key with { Key = (await key.PostAsync("/v1/tokens", new { user = name }))["token"] } : await Admin.NewKeyAsync("{}");
        var (first, second) = (await CallerAsync("ann"), await CallerAsync("bob"));
        var held = Fake.Hold("a");
        byte[] Padded(string model) =>
            [
                .. System.Text.Encoding.UTF8.GetBytes($$"""{"model": "{{model}}", "query": "hello"}"""),
                .. Enumerable.Repeat((byte)' ', 17 << 20),
            ];
        var body = Padded("a");
        var waiting = Enumerable.Range(0, atOnce + 1).Select(_ => first.PostAsync("/v1/route", body)).ToList();
        await Eventually.TrueAsync(() => Fake.Count("a") == atOnce);

        (await second.PostAsync("/v1/route", Padded("b"))).Expect(200);
        (await first.RouteAsync("'model': 'b'")).Expect(200);
        Assert.Equal(atOnce, Fake.Count("a"));
        held.SetResult();
        Assert.All(await Task.WhenAll(waiting), answer => answer.Expect(200));
    }

    [Fact]
    public async Task A_body_of_unstated_length_keeps_only_the_room_that_it_needs()
    {
        var held = Fake.Hold("a");
        var asking = Enumerable
            .Range(0, 8)
            .Select(_ => Client.Http.SendAsync(Admin.Request("POST", "/v1/route", JsonContent.Create(new { query = Text }))))
            .ToList();
        await Eventually.TrueAsync(() => Fake.Count("a") == 8);
        held.SetResult();
        Assert.All(await Task.WhenAll(asking), response => Assert.Equal(200, (int)response.StatusCode));
    }
}
