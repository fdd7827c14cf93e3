using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Routing;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Routing;

public class ShadowTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Two_hundred_judged_requests_tell_two_topics_apart()
    {
        await ArrangeAsync(prefix: "taught-");
        var (caller, other) = (await Admin.NewKeyAsync("{'budget': {'usd': 10}}"), await Admin.NewKeyAsync());
        static string Prompt(bool isTax, int i) => isTax ? $"Which tax form does client {i} file?" : $"Which flowers bloom in garden {i}?";
        async Task<string> FirstAsync(bool isTax) => (await other.ExplainAsync(Prompt(isTax, 999)))["plan.0.model"];
        Assert.Equal(await FirstAsync(isTax: true), await FirstAsync(isTax: false));

        var paid = 0m;
        for (var i = 0; i < 200; i++)
        {
            var type = i % 2 == 0 ? "analysis" : "creative_writing";
            paid += (await caller.RouteAsync($"'strategy': 'cheapest', 'query_type': '{type}'", Prompt(i % 2 == 0, i)))
                .Json.Get("cost_usd")
                .GetDecimal();
        }

        await SettledAsync();
        await Service<PendingScores>().SyncAsync();
        await Eventually.GetAsync(() => FirstAsync(isTax: true), model => model == "taught-large");
        Assert.Equal("taught-small", await FirstAsync(isTax: false));
        Assert.Equal(paid, (await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal());

        var report = (await Admin.GetAsync("/v1/admin/shadow")).Json.Get("data").Items().ToDictionary(row => row.Get("query_type").Text()!);
        Assert.Equal(("100", "0", "0"), Figures(report["analysis"]));
        Assert.Equal(("100", "1", "saved"), Figures(report["creative_writing"]));
        static (string, string, string) Figures(JsonElement row) =>
            ($"{row.Get("samples")}", $"{row.Get("sufficed_rate")}", row.Get("saved_usd").Number() > 0 ? "saved" : "0");
    }

    [Fact]
    public async Task The_caller_does_not_wait_and_the_judge_sees_no_names_in_either_order()
    {
        await ArrangeAsync();
        var gate = Fake.Hold("m-large", "I am m-large: GOOD");
        var cost = 0m;
        var before = await Admin.GetAsync("/v1/admin/stats");
        for (var i = 0; i < 50; i++)
        {
            var answer = await Admin.RouteAsync("'strategy': 'cheapest', 'store': true", $"flowers {i}.");
            Assert.Equal("small:success", answer.Attempts);
            cost += answer.Json.Get("cost_usd").GetDecimal();
        }

        gate.SetResult();
        await SettledAsync();
        var judged = Fake.Calls.FindAll(call => call.Model == "m-judge");
        Assert.Equal(100, judged.Count);
        Assert.All(judged, call => Assert.DoesNotMatch("small|large", call.Prompt));
        Assert.Equal(2, judged.DistinctBy(call => call.Prompt.Split("Answer:")[0]).CountBy(call => call.Prompt.Contains("I am")).Count());
        Assert.All(Fake.Calls.Where(call => call.Model == "m-large"), call => Assert.False(call.Body.Get("store").Exists()));
        Assert.Equal(
            cost,
            (await Admin.GetAsync("/v1/admin/stats")).Json.At("total.cost_usd").GetDecimal() - before.Json.At("total.cost_usd").GetDecimal()
        );
    }

    [Theory]
    [InlineData("{'models': ['small', 'large']}", "", 10)]
    [InlineData("{'models': ['small']}", "", 10)]
    [InlineData("{}", "'local_only': true", 10)]
    [InlineData("{}", "'force_provider': 'home'", 10)]
    [InlineData("{}", "'only_models': ['small']", 10)]
    [InlineData("{}", "'model': 'small'", 10)]
    [InlineData("{}", "'tools': [{'type': 'function', 'function': {'name': 'f'}}]", 10)]
    [InlineData("{}", "", 0)]
    public async Task It_keeps_to_the_callers_guards_and_its_own_budget(string key, string options, int budget)
    {
        await ArrangeAsync(budget);
        var caller = await Admin.NewKeyAsync(key);
        (await caller.RouteAsync($"'strategy': 'cheapest'{(options.Length > 0 ? ", " : "")}{options}")).Expect(200);
        await SettledAsync();
        Assert.Equal("m-small", Fake.Called);
    }

    [Fact]
    public async Task A_request_with_hosted_tools_is_not_repeated()
    {
        await ArrangeAsync();
        const string Body = "{'model': 'auto', 'input': 'hi', 'tools': [{'type': 'web_search'}], 'router': {'strategy': 'cheapest'}}";
        (await Admin.PostAsync("/v1/responses", Body)).Expect(200);
        await SettledAsync();
        Assert.Equal("m-small", Fake.Called);
    }

    [Fact]
    public async Task No_second_answer_is_bought_for_a_judge_without_a_price()
    {
        await ArrangeAsync();
        await ConfigureAsync(Config(10, "").Replace(", 'input_price': 2, 'output_price': 2", ""));
        (await Admin.RouteAsync("'strategy': 'cheapest'")).Expect(200);
        await SettledAsync();
        Assert.Equal("m-small", Fake.Called);
    }

    [Fact]
    public async Task A_second_answer_cut_by_the_shadows_own_limit_is_not_judged()
    {
        await ArrangeAsync();
        Fake.Script("m-large", call => call.SendAsync("""{"choices": [{"message": {"content": "GO"}, "finish_reason": "length"}]}"""));
        (await Admin.RouteAsync("'strategy': 'cheapest'")).Expect(200);
        await SettledAsync();
        Assert.Equal("m-small m-large", Fake.Called);
    }

    [Theory]
    [InlineData("large", true)]
    [InlineData("small", true)]
    [InlineData("judge", false)]
    public void Check_warns_of_a_judge_that_is_judged(string judge, bool warns)
    {
        Assert.True(ConfigReader.Read(Fake.Config(Config(10, "", judge)).ToBytes().Span, []).TryGet(out var settings, out _));
        Assert.Equal(warns, ShadowWarnings.For(new(settings, 0, new ConfigurationManager(), [], default)).Any());
    }

    private static string Config(int budget, string prefix, string judge = "judge") =>
        $$"""
            'providers': {'away': {'kind': 'openai', 'base_url': 'URL/v1'}, 'home': {'kind': 'openai', 'base_url': 'URL/v1', 'local': true} },
            'routing': {'strategy': 'balanced', 'shadow': {'sample_rate': 1, 'budget': {'usd': {{budget}}, 'period': 'day'}, 'evaluator': {'model': '{{prefix}}{{judge}}'} } },
            'models': [
              {'id': '{{prefix}}small', 'model': 'm-small', 'provider': 'home', 'quality': 0.5, 'input_price': 1, 'output_price': 1},
              {'id': '{{prefix}}large', 'model': 'm-large', 'quality': 0.9, 'input_price': 5, 'output_price': 5},
              {'id': '{{prefix}}judge', 'model': 'm-judge', 'quality': 0.4, 'input_price': 2, 'output_price': 2}
            ]
            """;

    private async Task ArrangeAsync(int budget = 10, string prefix = "")
    {
        await ConfigureAsync(Config(budget, prefix));
        Fake.Script("m-small", call => call.AnswerAsync(call.Prompt.Contains("tax") ? "BAD" : "GOOD"));
        Fake.Say("m-large", "GOOD");
        Fake.Script("m-judge", call => call.AnswerAsync(RouterJson.Serialize(new { pass = call.Prompt.Contains("GOOD") })));
    }

    private Task SettledAsync() => Eventually.TrueAsync(() => Service<ShadowSampler>().UnderWay == 0);
}
