using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Providers.Rules;

public class FallbackProperties(RouterFixture fixture) : VendorTest(fixture)
{
    [Fact]
    public async Task Any_valid_request_is_answered_by_the_first_strict_fallback_in_its_plan()
    {
        var answered = new HashSet<string>();
        List<string> names = [.. Models.Keys];
        foreach (var (at, name) in names.Index())
        {
            string[] fallbacks = [name, names[(at + 7) % names.Count]];
            // A name of its own gives the first choice a fresh circuit.
            var down = $"down-{at}";
            await UseAsync([down, .. fallbacks]);
            Fake.Fail(down, FaultKind.Overloaded);

            await Seeded.CheckAsync(
                60,
                async random =>
                {
                    var fields = RandomChat.Fields(new(random.Next() ^ at));
                    var plan = (await Admin.PostAsync("/v1/route/explain", $"{{{fields}}}")).Expect(200).Json.Get("plan").Each("model");
                    var answer = await ChatAsync(fields);

                    // A refusal would not end the request, but it would show a rule that is missing.
                    var after = answer
                        .Attempts.Split(' ')
                        .Where(attempt => attempt.Length > 0 && !attempt.StartsWith("m0:", StringComparison.Ordinal));
                    var able = plan.Where(id => id != "m0").Take(1).ToList();
                    Assert.True(
                        after.SequenceEqual(able.Select(id => $"{id}:success")),
                        $"{string.Join(", ", fallbacks)}: {answer.Text}\n{fields}"
                    );
                    answered.UnionWith(able.Select(id => fallbacks[id == "m1" ? 0 : 1]));
                }
            );
        }

        Assert.Equal(Models.Keys.Order(), answered.Order());
    }

    [Theory]
    [MemberData(nameof(EveryModel))]
    public async Task A_strict_fake_refuses_a_model_whose_rules_the_router_does_not_know(string model)
    {
        var (kind, vendor) = Models[model];
        Fake.Set(
            new()
            {
                Model = model,
                Strict = vendor,
                Text = Json,
            }
        );
        await ConfigureAsync(
            $"'providers': {{'p': {{'kind': '{kind}', 'base_url': 'URL', 'rules': {{'own_fields': ['min_p']}}}}}}, 'models': [{{'id': 'a', 'model': '{model}', 'catalog_model': 'other'}}]"
        );

        var answer = await ChatAsync($"'min_p': 0.1, 'messages': [{{'role': 'developer', 'content': 's'}}, {Question}]");
        Assert.Equal("a:invalid_request", answer.Attempts.Split(' ')[0]);
    }
}
