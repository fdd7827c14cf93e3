using System.Text;

namespace FunctionsRouter.Tests.Classification;

public class LearningTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task Imported_outcomes_teach_which_model_suits_which_prompt_of_one_type()
    {
        await ConfigureAsync("'routing': {'strategy': 'learned'}, 'models': [{'id': 'dear'}, {'id': 'cheap'}]");
        var rows = Enumerable
            .Range(0, 200)
            .Select(i =>
                RouterJson.Serialize(
                    new
                    {
                        prompt = $"Write a {(i % 2 == 0 ? "Rust macro with lifetimes" : "Python script with loops")} for task {i}",
                        scores = new
                        {
                            dear = 1,
                            cheap = i % 2,
                            retired = 1,
                        },
                        costs = new { dear = 0.01, cheap = 0.001 },
                    }
                )
            );
        var receipt = await Admin.PostAsync("/v1/admin/outcomes", Encoding.Unicode.GetBytes(string.Join("\r\n\r\n", rows)));
        async Task<string> FirstAsync(string prompt, double sensitivity) =>
            (await Admin.ExplainAsync(prompt, $"'cost_sensitivity': {sensitivity}"))["plan.0.model"];

        Expect.Json("{'prompts': 200, 'outcomes': {'dear': 200, 'cheap': 200}, 'unknown_models': ['retired']}", receipt.Json);
        Assert.Equal("dear", await FirstAsync("Write a Rust macro with lifetimes for parsing", 0.3));
        Assert.Equal("cheap", await FirstAsync("Write a Python script with loops for parsing", 0.3));
        Assert.Equal("cheap", await FirstAsync("Write a Rust macro with lifetimes for parsing", 1));
        Assert.Contains("from 200 outcomes", (await Admin.ExplainAsync("hello"))["plan.0.reason"]);
    }

    [Fact]
    public async Task A_bad_line_is_named_and_nothing_is_imported()
    {
        await ConfigureAsync("'routing': {'strategy': 'learned'}, 'models': [{'id': 'untaught'}]");
        var refused = await Admin.PostAsync(
            "/v1/admin/outcomes",
            "{'prompt': 'x', 'scores': {'untaught': 1}}\n\n{'prompt': 'x', 'scores': {'untaught': 7}}\n{broken"
        );

        Assert.Equal(["Line 3:", "Line 4:"], refused.Expect(400).Json.At("error.faults").Each("path"));
        Assert.Contains("from its priority", (await Admin.ExplainAsync("hello"))["plan.0.reason"]);
    }

    [Fact]
    public async Task Feedback_counts_once_is_private_to_its_key_and_changes_the_choice()
    {
        await ConfigureAsync("'routing': {'strategy': 'learned'}, 'models': [{'id': 'liked', 'priority': 9}, {'id': 'other'}]");
        var (mine, theirs) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        Assert.Equal("liked", (await mine.ExplainAsync("hello"))["plan.0.model"]);

        for (var i = 0; i < 3; i++)
        {
            var feedback = new { request_id = (await mine.RouteAsync("'model': 'liked'"))["request_id"], score = 0 };
            (await theirs.PostAsync("/v1/feedback", feedback)).Expect(404);
            Assert.Equal(
                ["True", "False"],
                [(await mine.PostAsync("/v1/feedback", feedback))["counted"], (await mine.PostAsync("/v1/feedback", feedback))["counted"]]
            );
        }

        var plan = await mine.ExplainAsync("hello");
        Assert.Equal("other", plan["plan.0.model"]);
        Assert.Contains("from 3 outcomes", plan["plan.1.reason"]);
    }

    [Fact]
    public async Task Live_traffic_explores_a_little_and_explain_never_does()
    {
        await ConfigureAsync("'routing': {'strategy': 'learned'}, 'models': [{'id': 'first', 'priority': 9}, {'id': 'second'}]");
        for (var i = 0; i < 600; i++)
        {
            Assert.Equal("first", (await Admin.ExplainAsync("hello"))["plan.0.model"]);
            await Admin.RouteAsync();
        }

        Assert.InRange(Fake.Count("second"), 1, 60);
    }
}
