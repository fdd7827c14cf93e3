namespace FunctionsRouter.Tests.Routing;

public class AzurePathTests(RouterFixture fixture) : RouterTest(fixture)
{
    private Client Azure => (Admin with { Key = null }).With("api-key", Admin.Key!);

    [Theory]
    [InlineData("chat/completions", "'messages': [{'role': 'user', 'content': 'hi'}]", "chat")]
    [InlineData("embeddings", "'input': 'hi'", "embedding")]
    [InlineData("images/generations", "'prompt': 'hi'", "image")]
    public async Task A_deployment_names_the_model_and_elsewhere_the_body_does(string path, string fields, string kind)
    {
        await ConfigureAsync($"'models': [{{'id': 'a', 'kind': '{kind}'}}, {{'id': 'b', 'kind': '{kind}'}}]");
        foreach (var prefix in new[] { "deployments/a/", "deployments/b/", "v1/", "" })
        {
            (await Azure.PostAsync($"/openai/{prefix}{path}?api-version=2024-10-21", $"{{'model': 'b', {fields}}}")).Expect(200);
        }

        Assert.Equal("a b b b", Fake.Called);
        (await Azure.PostAsync($"/openai/deployments/c/{path}", $"{{{fields}}}")).Expect(404, "model_not_found");
        (await (Admin with { Key = null }).PostAsync($"/openai/deployments/a/{path}", $"{{{fields}}}")).Expect(401);
    }

    [Theory, InlineData("/openai/models"), InlineData("/openai/v1/models")]
    public async Task Models_are_listed(string path)
    {
        Assert.Equal(["auto", "a", "b"], (await Azure.GetAsync(path)).Json.Get("data").Each("id"));
        Assert.Equal("b", (await Azure.GetAsync($"{path}/b"))["id"]);
    }
}
