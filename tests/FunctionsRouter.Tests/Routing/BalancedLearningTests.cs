using System.Globalization;

namespace FunctionsRouter.Tests.Routing;

public class BalancedLearningTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Unrelated = "Write a haiku about autumn.";

    private static readonly string[] Groups = ["cyclic group", "finite field", "compact space", "normal subgroup", "Banach algebra"];
    private static readonly string[] Proofs =
    [
        "Prove that every {0} has a unique {1}.",
        "Show that no {0} admits a trivial {1}.",
        "Derive the {1} of a {0} rigorously.",
        "Give a proof that the {1} of any {0} is closed.",
    ];
    private static readonly string[] Parts = ["quotient", "completion", "kernel", "dual", "centre"];
    private static readonly string[] Dishes = ["rice", "pasta", "salmon", "lentils", "potatoes"];
    private static readonly string[] Questions =
    [
        "How long do I cook {0} for {1}?",
        "What goes well with {0} at {1}?",
        "Can I freeze {0} after {1}?",
        "Give me a tip for serving {0} at {1}.",
    ];
    private static readonly string[] Meals = ["lunch", "dinner", "a picnic", "a party", "breakfast"];

    // The scores contradict the trained estimate on both topics, and these prompts are not among those scored.
    private static readonly string[] NewProofs =
    [
        "Prove that a Noetherian ring has a maximal ideal.",
        "Show that the dual of a Hilbert space is complete.",
    ];
    private static readonly string[] NewQuestions = ["How long should I boil carrots for supper?", "What can I serve with chicken?"];

    [Fact]
    public async Task Two_hundred_scores_route_two_topics_apart_for_the_key_that_gave_them()
    {
        await BalanceAsync("cheap", "strong");
        var (mine, theirs) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var untaught = await ReasonsAsync(theirs);
        Assert.Equal("strong strong cheap cheap", await ChoicesAsync(mine));

        foreach (var (proof, question) in Prompts(Proofs, Groups, Parts).Zip(Prompts(Questions, Dishes, Meals)))
        {
            await ScoreAsync(mine, "cheap", proof, 1);
            await ScoreAsync(mine, "cheap", question, 0);
        }

        Assert.Equal("cheap cheap strong strong", await ChoicesAsync(mine));
        Assert.Equal("strong", (await mine.RouteAsync(query: NewQuestions[0]))["model_used"]);
        Assert.Matches(@"similar prompts move it to [01]\.\d\d for cheap", (await mine.ExplainAsync(NewQuestions[0]))["plan.0.reason"]);
        Assert.Equal("cheap", (await mine.ExplainAsync(Unrelated))["plan.0.model"]);
        Assert.Equal(untaught, await ReasonsAsync(theirs));
    }

    [Fact]
    public async Task The_admins_scores_teach_every_key_and_one_score_is_not_enough()
    {
        await BalanceAsync("small", "large");
        var key = await Admin.NewKeyAsync();
        async Task<string> ChoiceAsync() => (await key.ExplainAsync(NewQuestions[0]))["plan.0.model"];
        async Task FailAsync(string model, int times)
        {
            foreach (var question in Prompts(Questions, Dishes, Meals).Take(times))
            {
                await ScoreAsync(Admin, model, question, 0);
            }
        }

        await FailAsync("small", times: 1);
        Assert.Equal("small", await ChoiceAsync());
        await FailAsync("small", times: 20);
        Assert.Equal("large", await ChoiceAsync());

        // Paying more is no use where the strong model fails as well.
        await FailAsync("large", times: 20);
        Assert.Equal("small", await ChoiceAsync());
    }

    private static IEnumerable<string> Prompts(string[] forms, string[] subjects, string[] details) =>
        from detail in details
        from subject in subjects
        from form in forms
        select string.Format(CultureInfo.InvariantCulture, form, subject, detail);

    private static async Task ScoreAsync(Client scorer, string model, string prompt, double score)
    {
        var answer = await scorer.RouteAsync($"'model': '{model}'", prompt);
        Assert.Equal("True", (await scorer.PostAsync("/v1/feedback", new { request_id = answer["request_id"], score }))["counted"]);
    }

    private static async Task<string> ChoicesAsync(Client caller) => string.Join(' ', await ExplainedAsync(caller, "plan.0.model"));

    private static Task<string[]> ReasonsAsync(Client caller) => ExplainedAsync(caller, "plan.0.reason");

    private static Task<string[]> ExplainedAsync(Client caller, string field) =>
        Task.WhenAll(NewProofs.Concat(NewQuestions).Select(async prompt => (await caller.ExplainAsync(prompt))[field]));

    private Task BalanceAsync(string cheap, string strong) =>
        ConfigureAsync(
            $"'routing': {{'strategy': 'balanced'}}, 'models': [{{'id': '{cheap}', 'quality': 0.5}}, {{'id': '{strong}', 'quality': 0.9}}]"
        );
}
