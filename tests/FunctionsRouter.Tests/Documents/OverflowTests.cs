using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Documents;

public class OverflowTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Small = "'models': [{'id': 'a', 'context_window': 1000}]";
    private const string Fact = "The vault code of the Bergen lighthouse is 7731.";
    private const string Question = "What is the vault code of the lighthouse?";

    // About 100,000 tokens, with the fact two thirds of the way in.
    private static readonly string Material = string.Join(
        ' ',
        Enumerable
            .Range(0, 6000)
            .Select(i =>
                i == 4000
                    ? Fact
                    : $"Report {i} says that the {new[] { "harbour", "market", "council" }[i % 3]} was busy in week {i % 52}, as usual."
            )
    );

    public static MatrixTheoryData<string, bool> Methods => new(["tfidf", "mapreduce", "chunked", "refine"], [false, true]);

    /// <summary>A model that holds 4,000 characters, and repeats the fact if it sees it.</summary>
    internal static Task ReadAsync(FakeCall call) =>
        call.Prompt.Length > 4000
            ? call.FailAsync(400, "context_length_exceeded", "Too long.")
            : call.AnswerAsync(call.Prompt.Contains(Fact, StringComparison.Ordinal) ? Fact : "Nothing of note.");

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task A_fact_deep_in_100_windows_reaches_the_final_prompt(string method, bool asRun)
    {
        await ConfigureAsync(Small);
        Fake.Script("a", ReadAsync);
        var body = Client.Body($"'on_overflow': '{method}'", asRun ? $"{Material}\n\n{Question}" : $"{Question}\n\n{Material}");
        var answer = await (asRun ? Admin.RunAsync(body) : Admin.PostAsync("/v1/route", body));
        var result = answer.Json.Get("result").Or(answer.Json);

        Assert.Equal((Fact, method), (result.Get("answer").Text(), result.At("reduction.method").Text()));
        Assert.All([Question, Fact], part => Assert.Contains(part, Fake.Calls[^1].Prompt));
        Assert.Equal(
            (Fake.Calls.Count, Fake.Calls.Count - 1),
            (result.Get("attempts").GetArrayLength(), result.At("reduction.pieces").GetInt32())
        );
    }

    [Fact]
    public async Task By_default_it_is_a_400_with_the_size_and_the_largest_window()
    {
        await ConfigureAsync(Small);
        Assert.Matches(
            @"about \d{5,6} tokens.*largest window is 1000",
            (await Admin.RouteAsync(query: Material)).Expect(400, "context_length_exceeded")["error.message"]
        );
    }

    [Theory]
    [InlineData("truncate")]
    [InlineData("textrank")]
    public async Task System_messages_tool_pairs_and_the_instruction_stay(string method)
    {
        await ConfigureAsync(Small);
        object[] messages =
        [
            new { role = "system", content = "Answer in French." },
            .. Enumerable
                .Range(0, 300)
                .Select(i => new { role = i % 2 == 0 ? "user" : "assistant", content = $"Small talk number {i} about the weather." }),
            new { role = "user", content = Question },
            new
            {
                role = "assistant",
                tool_calls = new[]
                {
                    new
                    {
                        id = "c1",
                        type = "function",
                        function = new { name = "search", arguments = "{}" },
                    },
                },
            },
            new
            {
                role = "tool",
                tool_call_id = "c1",
                content = Material,
            },
        ];
        (
            await Admin.PostAsync(
                "/v1/chat/completions",
                new
                {
                    messages,
                    stream = true,
                    router = new { on_overflow = method },
                }
            )
        ).Expect(200);
        var sent = Fake.Calls.Single().Body.Get("messages").Items().ToList();

        Assert.InRange(Fake.Calls[0].Prompt.Length, 1000, 3600);
        Assert.Equal(
            ["Answer in French.", Question, "c1", "c1"],
            [
                $"{sent[0].Get("content")}",
                $"{sent[^3].Get("content")}",
                $"{sent[^2].At("tool_calls.0.id")}",
                $"{sent[^1].Get("tool_call_id")}",
            ]
        );
    }

    [Theory]
    [InlineData("tfidf")]
    [InlineData("mapreduce")]
    public async Task It_reduces_again_while_the_provider_reports_overflow(string method)
    {
        await ConfigureAsync("'models': [{'id': 'a', 'context_window': 8000}]");
        Fake.Script("a", ReadAsync);
        var answer = await Admin.RouteAsync($"'on_overflow': '{method}'", $"{Question}\n\n{Material}");

        Assert.Equal(Fact, answer["answer"]);
        Assert.StartsWith("a:context_overflow", answer.Attempts);
    }

    [Fact]
    public async Task A_model_that_shortens_nothing_cannot_make_it_loop()
    {
        await ConfigureAsync(Small);
        Fake.Script("a", call => call.AnswerAsync(call.Prompt));
        (await Admin.RouteAsync("'on_overflow': 'mapreduce'", Material[..20_000])).Expect(200);
        Assert.InRange(Fake.Calls.Count, 5, 30);
    }

    [Fact]
    public async Task Under_balanced_the_cheap_model_takes_the_notes()
    {
        await ConfigureAsync(
            """
            'routing': {'strategy': 'balanced', 'cost_sensitivity': 0},
            'models': [{'id': 'cheap', 'input_price': 1, 'output_price': 1, 'context_window': 2000}, {'id': 'strong', 'input_price': 9, 'output_price': 9, 'context_window': 2000}]
            """
        );
        var answer = await Admin.RouteAsync(
            "'on_overflow': 'mapreduce'",
            string.Join(' ', Enumerable.Range(0, 1500).Select(i => $"word{i}."))
        );
        Assert.Matches("^(cheap:success )+strong:success$", answer.Attempts);
    }
}
