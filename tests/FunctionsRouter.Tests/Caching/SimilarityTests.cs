using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Tests.Caching;

public class SimilarityTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string First = "When do you open?";
    private const string Near = "What time do you open?";
    private const string Far = "Where can I park?";

    private static readonly TimeSpan PastTtl = TimeSpan.FromHours(2);

    [Fact]
    public async Task A_near_question_gets_the_answer_and_pays_only_for_its_embedding()
    {
        await ArrangeAsync();
        var (miss, exact) = (await Admin.RouteAsync(query: First), await Admin.RouteAsync(query: First));
        var near = await Admin.RouteAsync(query: Near);

        Assert.Equal(("e:success a:success", "", "", "v1"), (miss.Attempts, exact.Attempts, exact["similarity"], exact["answer"]));
        Assert.Equal(
            ("v1", "True", "0.96", "0.96"),
            (near["answer"], near["cached"], near["similarity"], near.Header("x-router-similarity"))
        );
        Assert.Equal(
            ("e:success", "cache_similarity", 0.00001),
            (near.Attempts, near["attempts.0.purpose"], near.Json.Get("cost_usd").GetDouble())
        );
        Assert.Equal("miss v2", await AskAsync(Far));
        Assert.Equal("e a e e a", Fake.Called);
    }

    [Theory]
    [InlineData(
        "/v1/chat/completions",
        "'stream': true, 'messages': [{'role': 'system', 'content': 'REST'}, {'role': 'user', 'content': 'ASKED'}]"
    )]
    [InlineData(
        "/v1/chat/completions",
        "'messages': [{'role': 'user', 'content': [{'type': 'text', 'text': 'ASKED'}, {'type': 'image_url', 'image_url': {'url': 'data:image/png;base64,REST'}}]}]"
    )]
    [InlineData("/openai/deployments/a/chat/completions", "'user': 'REST', 'messages': [{'role': 'user', 'content': 'ASKED'}]")]
    [InlineData("/v1/messages", "'max_tokens': 50, 'system': 'REST', 'messages': [{'role': 'user', 'content': 'ASKED'}]")]
    [InlineData(
        "/v1/messages",
        "'max_tokens': 50, 'stream': true, 'messages': [{'role': 'user', 'content': [{'type': 'document', 'source': {'type': 'text', 'media_type': 'text/plain', 'data': 'REST'}}, {'type': 'text', 'text': 'ASKED'}]}]"
    )]
    [InlineData("/v1/responses", "'instructions': 'REST', 'input': 'ASKED'")]
    [InlineData(
        "/v1/responses",
        "'stream': true, 'input': [{'role': 'user', 'content': 'REST'}, {'role': 'user', 'content': [{'type': 'input_text', 'text': 'ASKED'}]}]"
    )]
    [InlineData("/v1/route", "'documents': [{'name': 'a', 'text': 'REST'}], 'query': 'ASKED'")]
    public async Task In_every_format_only_the_question_may_differ(string route, string body)
    {
        await ArrangeAsync();
        async Task<string> SendAsync(string question, string rest)
        {
            var answer = (
                await Admin.PostAsync(route, $"{{'model': 'a', {body.Replace("ASKED", question).Replace("REST", rest)}}}")
            ).Expect(200);
            return $"{answer.Header("x-router-cache")} {answer.Text.Contains("\"v1\"", StringComparison.Ordinal)}";
        }

        Assert.Equal(
            ["miss True", "hit True", "miss False"],
            [await SendAsync(First, "AAAA"), await SendAsync(Near, "AAAA"), await SendAsync(Near, "BBBB")]
        );
        Assert.Equal([First, Near, Near], Fake.Calls.Where(call => call.Model == "e").Select(call => call.Body.Get("input").Text()));
    }

    [Fact]
    public async Task Keys_numbers_and_masked_values_keep_answers_apart()
    {
        await ArrangeAsync(more: ", 'privacy': {'action': 'mask'}");
        Assert.Equal("miss v1", await AskAsync("Mail ann@example.org 3 times"));
        Assert.Equal("hit v1", await AskAsync("Write to ann@example.org 3 times"));
        Assert.Equal("miss v2", await AskAsync("Mail bob@example.org 3 times"));
        Assert.Equal("miss v3", await AskAsync("Mail ann@example.org 4 times"));
        Assert.Equal("v4", (await (await Admin.NewKeyAsync()).RouteAsync(query: "Mail ann@example.org 3 times"))["answer"]);
        Assert.All(Fake.Calls, call => Assert.DoesNotContain("example.org", $"{call.Body}"));
    }

    [Theory]
    [InlineData("fails")]
    [InlineData("is slow")]
    [InlineData("is all zeros")]
    [InlineData("is shorter")]
    public async Task An_embedding_that_is_of_no_use_is_a_miss(string how)
    {
        await ArrangeAsync();
        await AskAsync(First);
        await ArrangeAsync(how == "is slow" ? "'model': 'e', 'timeout_ms': 50" : "'model': 'e'");
        Fake.Script(
            "e",
            call =>
                how switch
                {
                    "fails" => call.FailAsync(500, "server_error", "The server had an error."),
                    "is slow" => Task.Delay(Timeout.Infinite, call.Http.RequestAborted),
                    _ => SendAsync(call, how == "is shorter" ? [1] : [0, 0]),
                }
        );

        Assert.Equal(["miss v2", "hit v2"], [await AskAsync(Near), await AskAsync(Near)]);
    }

    [Fact]
    public async Task Each_mode_uses_a_similar_answer_as_it_would_its_own()
    {
        await ArrangeAsync();
        Assert.Equal(("miss cache_miss", ""), (await AskAsync(Near, "'mode': 'cache_only'"), Fake.Called));
        Assert.Equal("miss v1", await AskAsync(First, "'mode': 'network_first'"));
        Assert.Equal("hit v1", await AskAsync(Near, "'mode': 'cache_only'"));

        Clock.Advance(PastTtl);
        Assert.Equal("miss cache_miss", await AskAsync(Near, "'mode': 'cache_only'"));
        Assert.Equal("stale v1", await AskAsync(Near, "'mode': 'stale_while_revalidate'"));
        await Eventually.TrueAsync(() => Service<ResponseCache>().RenewalsUnderWay == 0);
        Assert.Equal("hit v2", await AskAsync(First));

        Clock.Advance(PastTtl);
        Fake.Fail("a", FaultKind.ServerError);
        Assert.Equal("miss all_models_failed", await AskAsync($"{Near}?"));
        Assert.Equal("stale v2", await AskAsync($"{Near}?", "'mode': 'network_first'"));
        Clock.Advance(-2 * PastTtl);
    }

    [Fact]
    public async Task Opting_out_clearing_and_another_embedding_model_each_give_a_miss()
    {
        await ArrangeAsync();
        await AskAsync(First, "'tags': ['faq']");
        Assert.Equal(("miss v2", "e a a"), (await AskAsync(Near, "'similarity': false"), Fake.Called));
        Assert.Equal("hit v1", await AskAsync($"{Near}?"));

        (await Admin.SendAsync("DELETE", "/v1/admin/cache?tag=faq")).Expect(204);
        Assert.Equal("miss v3", await AskAsync($"{Near}?"));

        await ArrangeAsync("'model': 'f'");
        Assert.Equal("miss v4", await AskAsync($"{Near}??"));
    }

    [Fact]
    public async Task A_run_embeds_once_however_many_attempts_it_takes_and_its_answer_serves_a_batch_item()
    {
        await ArrangeAsync();
        Fake.Script("a", call => Fake.Count("a") == 1 ? call.FailAsync(500, "server_error", "Down.") : call.AnswerAsync("v1"));
        Assert.Equal("e:success a:transient a:success", (await Admin.RunAsync(new { query = First })).Attempts);

        var batch = await Admin.RunAsync(new { kind = "batch", items = new[] { new { query = Near } } });
        var item = (await Admin.GetAsync($"/v1/runs/{batch["id"]}/results")).Json.At("data.0.result");
        Assert.Equal(("v1", 0.96, "e a a e"), (item.Get("answer").Text(), item.Get("similarity").Number(), Fake.Called));
    }

    [Fact]
    public async Task Another_instance_finds_the_question()
    {
        await ArrangeAsync();
        await using var other = RouterFixture.Build(InProcess.Storage!, Clock);
        await other.StartAsync();
        var there = Admin with { Url = other.Urls.First() };
        await there.RouteAsync(query: Far);

        await AskAsync(First);
        Assert.Equal("v2", (await there.RouteAsync(query: Near))["answer"]);
        await other.StopAsync();
    }

    [Fact]
    public async Task The_oldest_questions_leave_memory_and_storage()
    {
        var (index, now) = (Service<QuestionIndex>(), Clock.GetUtcNow());
        foreach (var (second, key) in "abcdd".Index())
        {
            var question = new IndexedQuestion($"{key}", Embedding.Of("e", [1])!, 0, [], now.AddSeconds(second), now, now.AddHours(1));
            await index.AddAsync("group", question, maxEntries: 2);
        }

        var stored = "";
        await foreach (var row in Service<IStateStore>().ListAsync<IndexedQuestion>(StateTable.Cache, "questions:group"))
        {
            stored += row.Value.Key;
        }

        Assert.Equal("cd", stored);
        Assert.Equal(["c", "d"], index.Group("group").Questions.Select(question => question.Key));
    }

    [Fact]
    public void Stopping_early_gives_what_the_whole_cosine_would()
    {
        var random = new Random(1);
        for (var round = 0; round < 300; round++)
        {
            var noise = random.NextSingle();
            var one = Enumerable.Range(0, random.Next(1, 700)).Select(_ => random.NextSingle() - 0.5f).ToArray();
            var other = one.Select(value => 3 * (value + noise * (random.NextSingle() - 0.5f))).ToArray();
            double Dot(float[] a, float[] b) => a.Zip(b, (x, y) => (double)x * y).Sum();
            var cosine = Dot(one, other) / Math.Sqrt(Dot(one, one) * Dot(other, other));

            Assert.Equal(cosine < 0.9 ? -1 : cosine, Embedding.Of("e", one)!.SimilarityTo(Embedding.Of("e", other)!, 0.9) ?? -1, 1e-5);
        }
    }

    [Theory]
    [InlineData("", "cache.similarity.model")]
    [InlineData("'model': 'nobody'", "is not the id of a model")]
    [InlineData("'model': 'a'", "is not an embedding model")]
    [InlineData("'model': 'e', 'threshold': 95", "cache.similarity.threshold")]
    public async Task A_wrong_setting_is_named(string similarity, string expected) =>
        Assert.Contains(expected, (await Admin.SendAsync("PUT", "/v1/admin/config", Fake.Config(Config(similarity))))["error.message"]);

    [Fact]
    public async Task A_similar_answer_does_not_show_the_earlier_question()
    {
        await ArrangeAsync();
        var first = await Admin.RouteAsync("'rewrite_query': {}", First);
        var (exact, near) = (await Admin.RouteAsync("'rewrite_query': {}", First), await Admin.RouteAsync("'rewrite_query': {}", Near));

        Assert.Equal((First, First), (first["rewrite.original"], exact["rewrite.original"]));
        Assert.Equal(("0.96", ""), (near["similarity"], near["rewrite.original"]));
    }

    [Fact]
    public async Task It_can_be_tried_with_simulated_models()
    {
        await ConfigureAsync("'providers': {'sim': {'kind': 'simulated'}}, " + Config("'model': 'e'"));

        Assert.StartsWith("miss", await AskAsync(First));
        Assert.StartsWith("hit", await AskAsync("when do you OPEN"));
        Assert.StartsWith("miss", await AskAsync(Far));

        var vectors = await Admin.PostAsync(
            "/v1/embeddings",
            "{'model': 'e', 'input': ['a b', '?'], 'dimensions': 3, 'encoding_format': 'base64'}"
        );
        Assert.Equal(3 * sizeof(float), Convert.FromBase64String(vectors["data.1.embedding"]).Length);
    }

    private static string Config(string similarity) =>
        "'models': [{'id': 'a', 'input_price': 1, 'output_price': 2}, {'id': 'e', 'kind': 'embedding', 'input_price': 1}, {'id': 'f', 'kind': 'embedding'}], "
        + $"'circuit': {{'failure_threshold': 1000}}, 'cache': {{'mode': 'cache_first', 'similarity': {{{similarity}}}}}";

    private static Task SendAsync(FakeCall call, double[] embedding) =>
        call.SendAsync(new { data = new[] { new { index = 0, embedding } }, usage = new { prompt_tokens = 10, total_tokens = 10 } });

    private async Task ArrangeAsync(string similarity = "'model': 'e', 'timeout_ms': 60000", string more = "")
    {
        await ConfigureAsync(Config(similarity) + more);
        Fake.Say("a", "v1", "v2", "v3", "v4");
        foreach (var model in (string[])["e", "f"])
        {
            Fake.Script(
                model,
                call =>
                    SendAsync(
                        call,
                        call.Body.Get("input").Text() switch
                        {
                            First => [2, 0],
                            Far => [0, 1],
                            _ => [0.96, 0.28],
                        }
                    )
            );
        }
    }

    private async Task<string> AskAsync(string question, string cache = "")
    {
        var answer = await Admin.RouteAsync($"'cache': {{{cache}}}", question);
        return $"{answer.Header("x-router-cache")} {answer["answer"]}{answer["error.code"]}";
    }
}
