using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Classification;

public class ClassificationTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Judged = "'models': [{'id': 'a', 'priority': 9}, {'id': 'judge'}], 'classification': {'model': 'judge'";
    private const string Unfamiliar = "zxqv blorf wumble";

    public static MatrixTheoryData<string, (string, string)> Everyday =>
        new(
            ["model", "pattern"],
            [
                ("coding", "Write a Python function that merges two sorted lists"),
                ("coding", "why does this throw a NullPointerException in my java service"),
                ("data_analysis", "Write a SQL query for revenue by month"),
                ("math", "Solve for x: 3x + 7 = 22"),
                ("technical_explanation", "How does TCP congestion control work?"),
                ("analysis", "Compare PostgreSQL and MongoDB for a small startup"),
                ("creative_writing", "Write a poem about a python"), // Case 18.
                ("creative_writing", "Write a short story about debugging SQL at midnight"),
                ("summarization", "Summarize this: The board met on Monday and agreed to debug the Python code and solve the equation."),
                ("translation", "Translate 'where is the station' into German"),
                ("general", "What should I cook for dinner tonight?"),
                ("coding", "请用Python写一个函数，判断回文"),
                ("creative_writing", "E\u0301cris un poe\u0300me sur la mer"),
                ("creative_writing", "Escribe un poema sobre el mar"),
            ]
        );

    [Theory]
    [MemberData(nameof(Everyday))]
    public async Task Everyday_prompts_get_the_type_that_a_person_would_give(string method, (string Type, string Prompt) example)
    {
        await ConfigureAsync($"'classification': {{'method': '{method}'}}");
        var found = await ClassifyAsync(example.Prompt);
        Assert.Equal((example.Type, method), (found.Get("query_type").Text(), found.Get("matched_by").Text()));
    }

    [Theory]
    [InlineData("Translate this into French:\n\n{0}", "translation")]
    [InlineData("{0}\n\nSummarize the above in two sentences.", "summarization")]
    public async Task The_instruction_outweighs_any_amount_of_material(string frame, string type)
    {
        var material = string.Concat(
            Enumerable.Repeat("The team wrote Python code, fixed a bug in the function, and deployed the \"API\" — café 東京. ", 20_000)
        );
        Assert.Equal(type, (await ClassifyAsync(string.Format(frame, material))).Get("query_type").Text());
    }

    [Theory]
    [InlineData("yes", "coding")] // Case 19.
    [InlineData("ok go ahead and do that", "coding")]
    [InlineData("Now write a haiku about autumn", "creative_writing")]
    public async Task A_follow_up_is_classified_with_the_task_that_it_continues(string last, string type)
    {
        const string Task =
            "Design and implement a lock-free concurrent hash map in C++, with resizing, memory reclamation and thorough tests.";
        object[] messages =
        [
            new { role = "user", content = new[] { new { type = "text", text = Task } } },
            new { role = "assistant", content = "Here is my plan. Shall I go on?" },
            new { role = "user", content = last },
        ];
        var found = (await Admin.PostAsync("/v1/route/explain", new { messages })).Json.Get("query_classification");

        Assert.Equal(type, found.Get("query_type").Text());
        Assert.Equal(type == "coding", found.Get("complexity").Number() >= 0.6);
    }

    [Fact]
    public async Task Unfamiliar_input_gets_a_low_confidence() =>
        Assert.All(
            [await ClassifyAsync(Unfamiliar), await ClassifyAsync("ეს რა არის და როგორ მუშაობს")],
            found => Assert.InRange(found.Get("confidence").Number()!.Value, 0, 0.6)
        );

    [Fact]
    public async Task A_custom_pattern_outranks_the_built_in_types()
    {
        await ConfigureAsync(
            @"'classification': {'patterns': {'legal': ['\\bcontract\\b']}}, 'models': [{'id': 'a', 'priority': 9}, {'id': 'lawyer', 'specialties': ['legal']}]"
        );
        var answer = await Admin.RouteAsync(query: "Write a Python function that parses a Contract");

        Assert.Equal(
            ("lawyer", "pattern", "coding"),
            (answer["model_used"], answer["query_classification.matched_by"], answer["query_classification.alternative_types.0"])
        );
    }

    [Fact]
    public async Task Catastrophic_patterns_end()
    {
        await ConfigureAsync(@"'classification': {'patterns': {'bad': ['(a+)+$', '(?=a)(a|aa)+\\1$']}}");
        Assert.Equal("bad", (await ClassifyAsync("aaaa")).Get("query_type").Text());
        Assert.NotEqual("bad", (await ClassifyAsync(new string('a', 5000) + "!")).Get("query_type").Text());
    }

    [Fact]
    public async Task Hybrid_asks_the_llm_only_when_unsure_and_remembers_its_answer_until_the_rules_change()
    {
        await ConfigureAsync($"{Judged}}}");
        Fake.Say("judge", "```json\n{\"query_type\": \"Math\", \"confidence\": 0.9, \"reasoning\": \"Numbers.\"}\n```");
        async Task<string> MatchedByAsync(string prompt) => $"{(await ClassifyAsync(prompt)).Get("matched_by")}";

        Assert.Equal(
            ["model", "llm", "cache"],
            [await MatchedByAsync("Write a poem about rain"), await MatchedByAsync(Unfamiliar), await MatchedByAsync(Unfamiliar)]
        );
        Assert.Equal("math", (await ClassifyAsync(Unfamiliar)).Get("query_type").Text());
        Assert.True((await Admin.GetAsync("/v1/admin/cache")).Json.At("classifications.hits").Number() >= 2);

        (await Admin.SendAsync("DELETE", "/v1/admin/cache?cache=classifications")).Expect(204);
        Assert.Equal("llm", await MatchedByAsync(Unfamiliar));
        await ConfigureAsync($"{Judged}, 'patterns': {{'legal': ['contract']}}}}");
        Assert.Equal("llm", await MatchedByAsync(Unfamiliar));
        await ConfigureAsync($"{Judged}, 'method': 'model'}}");
        Assert.Equal("model", await MatchedByAsync(Unfamiliar));
        Assert.Equal(3, Fake.Count("judge"));
    }

    [Theory]
    [InlineData(nameof(FaultKind.ServerError))]
    [InlineData(nameof(FaultKind.Hang))]
    [InlineData(nameof(FaultKind.None))]
    public async Task A_failed_classifier_model_fails_nothing_and_is_not_cached(string fault)
    {
        await ConfigureAsync($"{Judged}, 'method': 'llm', 'timeout_ms': 300}}");
        Fake.Fail("judge", Enum.Parse<FaultKind>(fault));
        var answer = (await Admin.RouteAsync()).Expect(200);
        Assert.Equal(("model", "classification"), (answer["query_classification.matched_by"], answer["attempts.0.purpose"]));

        Fake.Say("judge", "analysis");
        await Eventually.GetAsync(() => ClassifyAsync("hello"), found => found.Get("query_type").Is("analysis"));
    }

    private async Task<JsonElement> ClassifyAsync(string prompt) =>
        (await Admin.ExplainAsync(prompt)).Expect(200).Json.Get("query_classification");
}
