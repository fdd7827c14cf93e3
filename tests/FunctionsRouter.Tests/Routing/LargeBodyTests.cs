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

    [Fact]
    public async Task One_keys_large_requests_wait_for_each_other_and_leave_room_for_another_keys()
    {
        var (first, second) = (await Admin.NewKeyAsync("{}"), await Admin.NewKeyAsync("{}"));
        var held = Fake.Hold("a");
        byte[] Padded(string model) =>
            [
                .. System.Text.Encoding.UTF8.GetBytes($$"""{"model": "{{model}}", "query": "hello"}"""),
                .. Enumerable.Repeat((byte)' ', 17 << 20),
            ];
        var body = Padded("a");
        var waiting = Enumerable.Range(0, 5).Select(_ => first.PostAsync("/v1/route", body)).ToList();
        await Eventually.TrueAsync(() => Fake.Count("a") == 4);

        (await second.PostAsync("/v1/route", Padded("b"))).Expect(200);
        (await first.RouteAsync("'model': 'b'")).Expect(200);
        Assert.Equal(4, Fake.Count("a"));
        held.SetResult();
        Assert.All(await Task.WhenAll(waiting), answer => answer.Expect(200));
    }
}
