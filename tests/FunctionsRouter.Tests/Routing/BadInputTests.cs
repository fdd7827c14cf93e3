using System.Text;

namespace FunctionsRouter.Tests.Routing;

public class BadInputTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData("/v1/route", "{'query': ", 400, "invalid_json", "line 1")]
    [InlineData("/v1/route", "", 400, "invalid_json", "empty")]
    [InlineData("/v1/route", "[]", 400, "invalid_request", "object")]
    [InlineData("/v1/route", "{}", 400, "invalid_request", "missing")]
    [InlineData("/v1/route", "{'query': '  '}", 400, "invalid_request", "empty")]
    [InlineData("/v1/route", "{'query': 5}", 400, "invalid_request", "must be text")]
    [InlineData("/v1/route", "{'query': 'hi', 'strategy': 'cheepest'}", 400, "invalid_request", "Did you mean 'cheapest'?")]
    [InlineData("/v1/route", "{'query': 'hi', 'top_k': 0}", 400, "invalid_request", "top_k")]
    [InlineData("/v1/route", "{'query': 'hi', 'query_type': 'codng'}", 400, "invalid_request", "Did you mean 'coding'?")]
    [InlineData("/v1/route", "{'query': 'hi', 'force_provider': 'nobody'}", 400, "invalid_request", "not a provider")]
    [InlineData("/v1/route", "{'query': 'hi', 'model': 'nope'}", 404, "model_not_found", "nope")]
    [InlineData("/v1/route/explain", "{'query': 'hi', 'model': 'nope'}", 404, "model_not_found", "nope")]
    [InlineData("/v1/chat/completions", "{'messages': []}", 400, "invalid_request", "at least one")]
    [InlineData("/v1/chat/completions", "{'messages': [{'role': 'user', 'content': ''}]}", 400, "invalid_request", "empty prompt")]
    [InlineData("/v1/chat/completions", "{'messages': [{'role': 'usr', 'content': 'x'}]}", 400, "invalid_request", "messages[0].role")]
    [InlineData("/v1/chat/completions", "{'messages': [], 'local_only': true}", 400, "invalid_request", "\"router\": {\"local_only\"")]
    [InlineData("/v1/route", "{'query': 'hi', 'local_onl': true}", 400, "invalid_request", "Did you mean 'local_only'?")]
    [InlineData("/v1/route", "{'query': 'hi', 'maxCostUsd': 0}", 400, "invalid_request", "Did you mean 'max_cost_usd'?")]
    [InlineData("/v1/tokens", "{'models': []}", 400, "invalid_request", "empty")]
    [InlineData("/v1/embeddings", "{'input': []}", 400, "invalid_request", "input")]
    [InlineData("/v1/runs", "{'kind': 'batch', 'items': []}", 400, "invalid_request", "items")]
    [InlineData("/v1/runs", "{'kind': 'bacth'}", 400, "invalid_request", "Did you mean 'batch'?")]
    [InlineData("/v1/runs", "{'query': 'hi', 'model': 'nope'}", 404, "model_not_found", "nope")]
    [InlineData("/v1/feedback", "{'request_id': 'x', 'score': 2}", 400, "invalid_request", "score")]
    [InlineData("/v1/admin/keys", "{'budget': {'usd': -1}}", 400, "invalid_request", "budget.usd")]
    [InlineData("/v1/nothing", "{}", 404, "not_found", "/v1/nothing")]
    [InlineData("/v1/models", "{}", 405, "method_not_allowed", "GET")]
    public async Task Bad_input_is_refused_with_its_cause(string path, string body, int status, string code, string cause)
    {
        var answer = (await Admin.PostAsync(path, body)).Expect(status, code);

        Assert.Contains(cause, answer["error.message"]);
        Assert.Equal((answer.Header("x-request-id"), "False"), (answer["error.request_id"], answer["error.retryable"]));
        Assert.Empty(Fake.Calls);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_body_over_the_limit_is_a_413(bool statesLength)
    {
        var content = new ByteArrayContent(Encoding.UTF8.GetBytes($"{{\"query\": \"{new string('x', 21 << 20)}\"}}"));
        (await (statesLength ? Admin : Admin.With("Transfer-Encoding", "chunked")).PostAsync("/v1/route", content)).Expect(
            413,
            "request_too_large"
        );
    }

    [Fact]
    public async Task Depth_is_limited_to_64()
    {
        static string Nested(int depth) => $"'x': {new string('[', depth - 1)}{new string(']', depth - 1)}";
        (await Admin.PostAsync("/v1/route", $"{{'query': 'hi', {Nested(64)}, 'cache': {{'mode': 'cache_first'}}}}")).Expect(200);
        Assert.Equal("completed", (await Admin.RunAsync($"{{'query': 'hi', {Nested(64)}}}"))["status"]);
        Assert.Contains("depth", (await Admin.PostAsync("/v1/route", $"{{'query': 'hi', {Nested(65)}}}")).Expect(400)["error.message"]);
    }

    [Fact]
    public async Task Half_an_emoji_is_text_and_another_encoding_is_named()
    {
        (await Admin.PostAsync("/v1/route", @"{'query': 'cut \ud83d'}")).Expect(200);
        Assert.Contains(
            "UTF-8",
            (await Admin.PostAsync("/v1/route", Encoding.Latin1.GetBytes("{\"query\": \"café\"}"))).Expect(400)["error.message"]
        );
    }
}
