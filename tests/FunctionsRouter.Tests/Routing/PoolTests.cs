using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Routing;

public class PoolTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Even = "{'id': 'east', 'pool': 'gpt'}, {'id': 'west', 'pool': 'gpt'}, {'id': 'north', 'pool': 'GPT'}";
    private const string Tiers =
        "{'id': 'reserved', 'pool': 'gpt', 'priority': 9}, {'id': 'other', 'priority': 5}, {'id': 'metered', 'pool': 'gpt', 'priority': 1}";

    [Fact]
    public async Task Conversations_are_shared_by_weight_within_the_highest_priority()
    {
        await ConfigureAsync(
            "'models': [{'id': 'big', 'pool': 'gpt', 'weight': 3}, {'id': 'small', 'pool': 'gpt'}, {'id': 'drained', 'pool': 'gpt', 'weight': 0}, {'id': 'spare', 'pool': 'gpt', 'priority': 1, 'weight': 99}]"
        );
        for (var i = 0; i < 400; i++)
        {
            (await Admin.RouteAsync(i % 2 == 0 ? "'model': 'gpt'" : "", $"question {i}")).Expect(200);
        }

        Assert.InRange(Fake.Count("big"), 275, 325);
        Assert.Equal(400, Fake.Count("big") + Fake.Count("small"));
    }

    [Fact]
    public async Task A_conversation_about_documents_stays_on_its_member()
    {
        await ConfigureAsync($"'models': [{Even}]");
        for (var i = 0; i < 8; i++)
        {
            var start = $"'model': 'gpt', 'documents': [{{'text': 'A text.'}}], 'messages': [{{'role': 'user', 'content': 'Question {i}'}}";
            var first = await Admin.PostAsync("/v1/route", $"{{{start}]}}");
            var second = await Admin.PostAsync(
                "/v1/route",
                $"{{{start}, {{'role': 'assistant', 'content': 'So.'}}, {{'role': 'user', 'content': 'And?'}}]}}"
            );
            Assert.Equal(first.Expect(200)["model_used"], second["model_used"]);
        }
    }

    [Theory]
    [InlineData("x-session-id")]
    [InlineData("x-claude-code-session-id")]
    [InlineData("session-id")]
    public async Task A_session_stays_on_one_member_on_every_path(string header)
    {
        await ConfigureAsync($"'models': [{Even}]");
        var members = new HashSet<string>();
        foreach (var session in (string[])["one", "two", "three"])
        {
            var (caller, before) = (Admin.With(header, session), Fake.Calls.Count);
            var planned = (await caller.ExplainAsync("what now?"))["plan.0.model"];
            await caller.RouteAsync("'model': 'gpt'", "first");
            await caller.StreamAsync();
            await caller.PostAsync("/v1/responses", "{'model': 'gpt', 'input': 'second'}");
            await caller.PostAsync("/v1/messages", "{'model': 'gpt', 'max_tokens': 9, 'messages': [{'role': 'user', 'content': 'third'}]}");
            await caller.RunAsync("{'model': 'gpt', 'query': 'fourth'}");
            Assert.Equal(Enumerable.Repeat(planned, 5), Fake.Calls[before..].Select(call => call.Model));
            members.Add(planned);
        }

        Assert.True(members.Count > 1);
    }

    [Theory]
    [InlineData("/v1/chat/completions", "'prompt_cache_key': 'sNAME', 'messages': [{'role': 'user', 'content': 'TURN'}]")]
    [InlineData("/v1/responses", "'prompt_cache_key': 'sNAME', 'input': 'TURN'")]
    [InlineData(
        "/v1/messages",
        "'max_tokens': 9, 'metadata': {'user_id': '{\\\"session_id\\\": \\\"sNAME\\\"}'}, 'messages': [{'role': 'user', 'content': 'TURN'}]"
    )]
    [InlineData(
        "/v1/chat/completions",
        "'messages': [{'role': 'system', 'content': 'It is TURN.'}, {'role': 'user', 'content': 'I am NAME.'}, {'role': 'assistant', 'content': 'Hi.'}, {'role': 'user', 'content': 'TURN'}]"
    )]
    public async Task A_conversation_is_known_by_its_clients_key_or_by_its_opening(string route, string body)
    {
        await ConfigureAsync($"'models': [{Even}]");
        for (var i = 0; i < 48; i++)
        {
            (await Admin.PostAsync(route, $"{{'model': 'gpt', {body.Replace("NAME", $"{i / 4}").Replace("TURN", $"turn {i}")}}}")).Expect(
                200
            );
        }

        var called = Fake.Calls.ConvertAll(call => call.Model);
        Assert.All(called.Chunk(4), turns => Assert.Single(turns.Distinct()));
        Assert.True(called.Distinct().Count() > 1);
    }

    [Fact]
    public async Task Losing_a_member_moves_only_its_own_conversations()
    {
        async Task<string[]> PlannedAsync(string models)
        {
            await ConfigureAsync($"'models': [{models}]");
            return await Task.WhenAll(Enumerable.Range(0, 60).Select(async i => (await Admin.ExplainAsync($"topic {i}"))["plan.0.model"]));
        }

        var before = await PlannedAsync(Even);
        var after = await PlannedAsync("{'id': 'north', 'pool': 'gpt'}, {'id': 'west', 'pool': 'gpt'}");
        Assert.All(before.Zip(after).Where(pair => pair.First != "east"), pair => Assert.Equal(pair.First, pair.Second));
        Assert.Equal(2, before.Zip(after).Where(pair => pair.First == "east").DistinctBy(pair => pair.Second).Count());
    }

    [Theory]
    [InlineData(FaultKind.RateLimit)]
    [InlineData(FaultKind.ServerError)]
    internal async Task The_other_members_come_before_any_wait_and_any_other_model(FaultKind fault)
    {
        await ConfigureAsync($"'routing': {{'top_k': 1}}, 'retry': {{'initial_delay_ms': 1000}}, 'models': [{Tiers}]");
        Fake.Fail("reserved", fault, times: 2);

        var answer = await Admin.RouteAsync();
        Assert.Equal("0", answer["attempts.1.wait_ms"]);
        Assert.Equal("metered", (await Admin.RunAsync("{'query': 'hello'}"))["result.model_used"]);
        Assert.DoesNotMatch("other|reserved reserved", Fake.Called);
        Assert.Equal("metered", answer["model_used"]);
    }

    [Fact]
    public async Task Traffic_returns_when_the_providers_wait_has_ended()
    {
        await ConfigureAsync($"'models': [{Tiers}]");
        Fake.Fail("reserved", FaultKind.RateLimit, times: 1, retryAfter: 30);
        await Admin.RouteAsync();
        Assert.StartsWith("reserved was left out.", (await Admin.RouteAsync("'model': 'gpt'"))["fallback_reason"]);
        Clock.Advance(TimeSpan.FromSeconds(31));
        await Admin.RouteAsync();
        Assert.Equal("reserved metered metered reserved", Fake.Called);
    }

    [Fact]
    public async Task Many_short_waits_shut_a_member_for_no_longer_than_the_last()
    {
        await ConfigureAsync(
            $"'retry': {{'max_delay_ms': 10000}}, 'circuit': {{'failure_threshold': 2, 'cooldown_ms': 600000}}, 'models': [{Tiers}]"
        );
        Fake.Fail("reserved", FaultKind.RateLimit, times: 2, retryAfter: 9);
        await Admin.RouteAsync();
        await Admin.RouteAsync();
        await Admin.RouteAsync();
        Clock.Advance(TimeSpan.FromSeconds(10));
        await Admin.RouteAsync();
        Assert.Equal("reserved metered reserved metered metered reserved", Fake.Called);
    }

    [Fact]
    public async Task A_pool_that_fails_has_the_retries_of_one_model_and_takes_one_place()
    {
        await ConfigureAsync(
            $"'routing': {{'top_k': 2}}, 'retry': {{'max_retries': 2}}, 'models': [{Even}, {{'id': 'other', 'priority': 1}}]"
        );
        Array.ForEach(["east", "west", "north"], member => Fake.Fail(member, FaultKind.ServerError));
        Assert.Equal("other", (await Admin.RouteAsync())["model_used"]);
        Assert.Equal(6, Fake.Calls.Count);
        Assert.Equal(3, Fake.Calls[..3].DistinctBy(call => call.Model).Count());
    }

    [Fact]
    public async Task When_all_members_fail_the_one_that_can_recover_is_retried()
    {
        await ConfigureAsync($"'models': [{Tiers}]");
        Fake.Fail("reserved", FaultKind.ServerError, times: 1);
        Fake.Fail("metered", FaultKind.RateLimit, retryAfter: 600);
        Assert.Equal("reserved:transient metered:rate_limited reserved:success", (await Admin.RouteAsync()).Attempts);
    }

    [Fact]
    public async Task The_members_limits_add_up()
    {
        await ConfigureAsync(
            "'models': [{'id': 'east', 'pool': 'gpt', 'weight': 9, 'limits': {'requests_per_minute': 10}}, {'id': 'west', 'pool': 'gpt', 'limits': {'requests_per_minute': 30}}]"
        );
        var answers = await Task.WhenAll(Enumerable.Range(0, 50).Select(i => Admin.RouteAsync("'model': 'gpt'", $"question {i}")));
        Assert.Equal((10, 30), (Fake.Count("east"), Fake.Count("west")));
        Assert.Equal(10, answers.Count(answer => answer.Status == 429));
    }

    [Fact]
    public async Task Embeddings_are_shared_and_fail_over_whatever_the_deployments_are_called()
    {
        await ConfigureAsync(
            "'models': [{'id': 'east', 'pool': 'vectors', 'kind': 'embedding'}, {'id': 'west', 'pool': 'vectors', 'kind': 'embedding'}, {'id': 'odd', 'kind': 'embedding'}]"
        );
        Task<HttpAnswer[]> EmbedAsync() =>
            Task.WhenAll(
                Enumerable
                    .Range(0, 40)
                    .Select(i => Admin.PostAsync("/v1/embeddings", $"{{'model': '{(i % 2 == 0 ? "vectors" : "auto")}', 'input': 'same'}}"))
            );

        await EmbedAsync();
        Assert.InRange(Fake.Count("east"), 1, 39);
        Fake.Fail("east", FaultKind.ServerError);
        Assert.All(await EmbedAsync(), answer => Assert.Equal("west", answer.Header("x-router-model")));
    }

    [Theory]
    [InlineData("/v1/route", "'query': 'hello'", "'fallback': 'reserved'")]
    [InlineData("/v1/route", "'query': 'hello'", "'fallback': 'p'")]
    [InlineData("/v1/embeddings", "'input': 'hello'", "'kind': 'embedding'")]
    public async Task A_member_that_is_named_answers_before_the_rest_of_its_pool(string route, string body, string settings)
    {
        await ConfigureAsync(
            $"'retry': {{'max_retries': 0}}, 'models': [{{'id': 'reserved', 'pool': 'p', 'priority': 9{(route == "/v1/embeddings" ? $", {settings}" : "")}}}, {{'id': 'metered', 'pool': 'p', {settings}}}]"
        );
        Fake.Fail("metered", FaultKind.ServerError);

        (await Admin.PostAsync(route, $"{{'model': 'metered', {body}}}")).Expect(200);

        Assert.Equal("metered reserved", Fake.Called);
    }

    [Theory]
    [InlineData("{'type': 'enabled', 'budget_tokens': 1024}", "{'type': 'thinking', 'thinking': 'Hm.', 'signature': 'ELSEWHERE'}")]
    [InlineData("{'type': 'adaptive'}", "{'type': 'redacted_thinking', 'data': 'ELSEWHERE'}")]
    public async Task A_member_that_refuses_anothers_thinking_is_asked_without_it(string thinking, string block)
    {
        await ConfigureAsync($"'providers': {{'p': {{'kind': 'anthropic', 'base_url': 'URL'}}}}, 'models': [{Tiers}]");
        Fake.Fail("reserved", FaultKind.ServerError);
        Fake.Script(
            "metered",
            call =>
                call.Body.GetRawText().Contains("ELSEWHERE", StringComparison.Ordinal)
                    ? call.FailAsync(400, "invalid_request_error", "messages.1.content.0: Invalid `signature` in `thinking` block")
                    : call.AnswerAsync("Done.")
        );

        var answer = await Admin.PostAsync(
            "/v1/messages",
            $"{{'model': 'gpt', 'max_tokens': 2000, 'thinking': {thinking}, 'messages': [{{'role': 'user', 'content': 'hello'}}, "
                + $"{{'role': 'assistant', 'content': [{block}, {{'type': 'text', 'text': 'Hi.'}}]}}, {{'role': 'user', 'content': 'Go on.'}}]}}"
        );

        Assert.Equal("reserved:transient metered:invalid_request metered:success", answer.Expect(200).Attempts);
        Assert.Contains("'messages[].content[].thinking' was left out", answer["router.attempts.2.adjustments"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Explain_shows_each_member_and_why()
    {
        await ConfigureAsync($"'models': [{Tiers}]");
        var explained = await Admin.ExplainAsync("hello");
        Assert.Equal(["reserved", "metered", "other"], explained.Json.Get("plan").Each("model"));
        Assert.Equal("gpt", explained["plan.1.pool"]);
        Assert.EndsWith("It is member 2 of 2 in the pool gpt, with priority 1.", explained["plan.1.reason"]);
        Assert.Equal(["metered"], (await Admin.ExplainAsync("hello", "'model': 'metered'")).Json.Get("plan").Each("model"));
    }

    [Fact]
    public async Task A_pools_name_works_wherever_an_id_does()
    {
        await ConfigureAsync(
            $"'routes': {{'g*': {{'models': ['other']}}, 'named': {{'models': ['gpt']}}}}, 'classification': {{'model': 'gpt'}}, 'routing': {{'default_model': 'gpt'}}, 'models': [{Tiers}, {{'id': 'lone', 'priority': 0, 'fallback': 'gpt'}}]"
        );
        async Task<string> PlanAsync(Client caller, string more) =>
            string.Join(' ', (await caller.ExplainAsync("hello", $"'query_type': 'general', {more}")).Json.Get("plan").Each("model"));

        Assert.Equal("reserved metered", await PlanAsync(Admin, "'model': 'gpt'"));
        Assert.Equal("reserved metered", await PlanAsync(Admin, "'model': 'named'"));
        Assert.Equal("lone reserved metered", await PlanAsync(Admin, "'model': 'lone'"));
        var whole = await Admin.NewKeyAsync("{'models': ['gpt']}");
        Assert.Equal(["auto", "reserved", "metered", "gpt", "named"], (await whole.GetAsync("/v1/models")).Json.Get("data").Each("id"));

        // A token gets no more of a pool than its key has.
        var part = await Admin.NewKeyAsync("{'models': ['metered']}");
        var token = part with { Key = (await part.PostAsync("/v1/tokens", "{'models': ['gpt']}"))["token"] };
        Assert.Equal("metered", await PlanAsync(token, "'model': 'gpt'"));
        (await (await Admin.NewKeyAsync("{'models': ['other']}")).RouteAsync("'model': 'gpt'")).Expect(403, "model_not_allowed");
    }

    [Fact]
    public async Task A_failed_check_does_not_go_to_another_member_of_the_same_pool()
    {
        await ConfigureAsync(
            "'models': [{'id': 'reserved', 'pool': 'gpt', 'priority': 9, 'quality': 0.5}, {'id': 'metered', 'pool': 'gpt', 'quality': 0.6}, {'id': 'best', 'quality': 0.9}, {'id': 'judge', 'pool': 'judges', 'quality': 0}]"
        );
        Fake.Say("judge", """{"pass": false}""", """{"pass": true}""");
        await Admin.RouteAsync("'evaluator': {'model': 'judges'}");
        Assert.Equal("reserved judge best judge", Fake.Called);
    }

    [Theory]
    [InlineData("'models': [{'id': 'a', 'pool': 'p'}, {'id': 'b', 'pool': 'p', 'kind': 'image'}]", "mixes kinds of model")]
    [InlineData("'models': [{'id': 'a', 'pool': 'p'}, {'id': 'text-embedding-3-small', 'pool': 'P'}]", "mixes kinds of model")]
    [InlineData(
        "'models': [{'id': 'text-embedding-3-large', 'pool': 'p'}, {'id': 'text-embedding-3-small', 'pool': 'p'}]",
        "vectors do not mix"
    )]
    [InlineData("'models': [{'id': 'a', 'pool': 'B'}, {'id': 'b'}]", "also the id of a model")]
    [InlineData("'models': [{'id': 'a', 'pool': 'p'}], 'routes': {'p': {}}", "also the name of a route")]
    [InlineData("'models': [{'id': 'a', 'pool': 'auto'}]", "cannot be 'auto'")]
    [InlineData("'models': [{'id': 'a', 'pool': 'p', 'weight': -1}]", "weight")]
    public async Task A_faulty_pool_is_refused_with_the_cause(string config, string cause) =>
        Assert.Contains(cause, (await Admin.SendAsync("PUT", "/v1/admin/config", Fake.Config(config))).Expect(400)["error.message"]);
}
