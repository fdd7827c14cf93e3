using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Routing;

public class BalancedTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Easy = "What is the capital of Norway?";
    private const string Hard = "Prove that every finite integral domain is a field, and derive the order of its multiplicative group.";
    private const string Small = "{'id': 'small', 'input_price': 0.2, 'output_price': 1}";
    private const string Large = "{'id': 'large', 'input_price': 3, 'output_price': 15}";

    private static readonly string Boilerplate = string.Concat(Enumerable.Repeat($"{Hard} Design a lock-free distributed scheduler. ", 60));

    [Fact]
    public async Task An_easy_prompt_goes_cheap_and_a_hard_one_strong_with_the_estimate_and_the_reason()
    {
        await BalanceAsync(Large, Small);
        var (easy, hard) = (await Admin.ExplainAsync(Easy), await Admin.ExplainAsync(Hard));
        await Admin.RouteAsync(query: Easy);
        await Admin.RouteAsync(query: Hard);

        Assert.Equal("small large", Fake.Called);
        Assert.Equal(["large", "small"], hard.Json.Get("plan").Each("model"));
        Assert.InRange(easy.Json.At("query_classification.difficulty").GetDouble(), 0, 0.3);
        Assert.InRange(hard.Json.At("query_classification.difficulty").GetDouble(), 0.6, 1);
        Assert.Contains($"difficulty of this prompt is {hard["query_classification.difficulty"]}", hard["plan.0.reason"]);
        Assert.Contains("weaker than large", hard["plan.1.reason"]);
    }

    [Fact]
    public async Task Rising_cost_sensitivity_goes_from_the_best_model_to_the_cheapest_and_skips_poor_value()
    {
        await BalanceAsync(
            "{'id': 'overpriced', 'quality': 0.6, 'input_price': 50, 'output_price': 50}",
            "{'id': 'best', 'quality': 0.9, 'input_price': 9, 'output_price': 9}",
            "{'id': 'middle', 'quality': 0.7, 'input_price': 3, 'output_price': 3}",
            "{'id': 'least', 'quality': 0.4, 'input_price': 1, 'output_price': 1}"
        );
        var chosen = new List<string>();
        for (var step = 0; step <= 50; step++)
        {
            chosen.Add((await Admin.ExplainAsync(Hard, $"'cost_sensitivity': {step / 50d}"))["plan.0.model"]);
        }

        Assert.Equal(["best", "middle", "least"], chosen.Where((model, at) => at == 0 || model != chosen[at - 1]));
        Assert.Equal("best", (await Admin.ExplainAsync("hi", "'cost_sensitivity': 0"))["plan.0.model"]);
        Assert.Equal(["least", "middle", "best"], (await Admin.ExplainAsync("hi")).Json.Get("plan").Each("model"));
    }

    [Theory]
    [InlineData("{'id': 'cheap', 'model': 'gpt-5.4-mini'}, {'id': 'strong', 'model': 'gpt-5.4'}", "cheap", "strong")]
    [InlineData("{'id': 'older', 'model': 'gpt-4o'}, {'id': 'newer', 'model': 'gpt-5.4-mini'}", "newer", "newer")]
    [InlineData("{'id': 'strong', 'quality': 0.9}, {'id': 'weak', 'quality': 0.5}", "weak", "strong")]
    [InlineData("{'id': 'one'}, {'id': 'other', 'priority': 9}", "other", "other")]
    [InlineData("{'id': 'only'}", "only", "only")]
    [InlineData(
        Small + ", {'id': 'expert', 'specialties': ['math'], 'quality': 0.45, 'input_price': 1, 'output_price': 1}",
        "small",
        "expert"
    )]
    public async Task Quality_comes_from_the_model_the_catalog_or_the_price_and_a_specialty_adds_to_it(
        string models,
        string easy,
        string hard
    )
    {
        await BalanceAsync(models);
        Assert.Equal((easy, hard), (await FirstAsync(("user", Easy)), await FirstAsync(("user", Hard))));
    }

    [Fact]
    public async Task System_prompts_tool_results_and_the_blocks_of_agents_are_not_difficulty()
    {
        await BalanceAsync(Large, Small);
        Assert.Equal("large", await FirstAsync(("user", Boilerplate)));
        Assert.Equal("small", await FirstAsync(("system", Boilerplate), ("user", Easy)));
        Assert.Equal("small", await FirstAsync(("user", Easy), ("assistant", Boilerplate), ("tool", Boilerplate)));
        Assert.Equal("small", await FirstAsync(("user", $"<system-reminder>{Boilerplate}</system-reminder>\n{Easy}")));
        Assert.Equal("small", await FirstAsync(("user", $"<environment_context>{Boilerplate}</environment_context>"), ("user", Easy)));
        Assert.Equal("small", await FirstAsync(("user", Easy), ("user", $"[read_file for 'notes.md'] Result:\n{Boilerplate}")));
        Assert.Equal("large", await FirstAsync(("user", $"<task>{Hard}</task><environment_details>{Easy}</environment_details>")));
    }

    [Fact]
    public async Task A_conversation_steps_up_and_never_down_however_long_it_grows()
    {
        await BalanceAsync(Large, Small);
        (string, string)[] start = [("user", Easy), ("assistant", "Oslo."), ("user", Hard), ("assistant", "Here is a proof.")];
        var chatter = Enumerable.Repeat<(string, string)[]>([("user", Easy), ("assistant", "Oslo.")], 250).SelectMany(turn => turn);

        Assert.Equal("small", await FirstAsync([.. chatter, ("user", "thanks")]));
        Assert.Equal("large", await FirstAsync(start[..3]));
        Assert.Equal("large", await FirstAsync([.. start, ("user", "thanks")]));
        Assert.Equal("large", await FirstAsync([.. start, .. chatter, ("user", Easy)]));
    }

    [Fact]
    public async Task A_written_configuration_keeps_priority_and_a_request_may_ask_for_balanced()
    {
        var usual = await Admin.ExplainAsync(Hard);
        Assert.Equal(("a", ""), (usual["plan.0.model"], usual["query_classification.difficulty"]));
        Assert.Equal("b", (await Admin.ExplainAsync(Hard, "'strategy': 'balanced'"))["plan.0.model"]);
    }

    [Theory]
    [InlineData("OPENAI_API_KEY", "gpt-5.4-mini", "gpt-5.4")]
    [InlineData("ANTHROPIC_API_KEY", "claude-haiku-4-5", "claude-sonnet-5")]
    [InlineData("GEMINI_API_KEY", "gemini-3.5-flash-lite", "gemini-3.7-flash")]
    [InlineData("MISTRAL_API_KEY", "mistral-small-2603", "mistral-large-2512")]
    [InlineData("DEEPSEEK_API_KEY", "deepseek-v4-flash", "deepseek-v4-pro")]
    public async Task A_configuration_from_variables_goes_by_difficulty_and_not_by_topic(string setting, string cheap, string strong)
    {
        var built = EnvironmentConfig.Build(new ConfigurationManager { [setting] = Fake.Key });
        var local = built.Providers.ToDictionary(provider => provider.Key, provider => provider.Value with { BaseUrl = Fake.Url });
        (
            await Admin.SendAsync(
                "PUT",
                "/v1/admin/config",
                built with
                {
                    Providers = local,
                    Health = new() { Probes = false },
                }
            )
        ).Expect(200);

        Assert.Equal(cheap, await FirstAsync(("user", "Write a Python function that subtracts two numbers.")));
        Assert.Equal(strong, await FirstAsync(("user", Hard)));
        Assert.Equal(
            strong,
            await FirstAsync(
                ("user", "Write a crown of sonnets in strict iambic pentameter, each also an acrostic, on the metaphysics of time.")
            )
        );
    }

    private Task BalanceAsync(params string[] models) =>
        ConfigureAsync($"'routing': {{'strategy': 'balanced'}}, 'models': [{string.Join(", ", models)}]");

    private async Task<string> FirstAsync(params (string Role, string Content)[] turns)
    {
        var messages = turns.Select(turn => new
        {
            role = turn.Role,
            content = turn.Content,
            tool_call_id = turn.Role == "tool" ? "call_1" : null,
        });
        return (await Admin.PostAsync("/v1/route/explain", new { messages })).Expect(200)["plan.0.model"];
    }
}
