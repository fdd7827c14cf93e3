using FunctionsRouter.Tests.Runs;

namespace FunctionsRouter.Tests.Documents;

public class ExplorationTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Fact = "The vault code of the Bergen lighthouse is 7731.";
    private const string Question = "What is the vault code?";
    private const string Models =
        "'models': [{'id': 'a', 'priority': 9, 'context_window': 8000, 'input_price': 1, 'output_price': 1}, {'id': 'b', 'context_window': 8000, 'input_price': 0.1, 'output_price': 0.1}]";
    private const string Search = "search {'pattern': 'VAULT code of .* is [0-9]+'}";

    public static TheoryData<bool> InlineAndAsRun => [false, true];

    [Theory, MemberData(nameof(InlineAndAsRun))]
    public async Task One_fact_in_10_MB_takes_under_50_KB(bool asRun)
    {
        await ConfigureAsync("'models': [{'id': 'a', 'context_window': 1000000}]");
        Fake.Script("a", McpTools.Model([Search]));
        var result = await AskAsync(asRun, "", lines: 250_000);

        Assert.Contains(Fact, result.Get("answer").Text());
        Assert.Equal("recursive 2", $"{result.At("reduction.method")} {result.At("reduction.pieces")}");
        Assert.Matches(@"A text of \d{8} characters[^\]]*Chapter \d+[^\]]*\]\s+What is the vault code", Fake.Calls[0].Prompt);
        Assert.DoesNotContain(Fact, Fake.Calls[0].Prompt);
        Assert.InRange(Fake.Calls.Sum(call => call.Body.Raw().Length), 1000, 20_000);
    }

    [Theory, MemberData(nameof(InlineAndAsRun))]
    public async Task Sub_questions_go_to_their_model_and_recurse(bool asRun)
    {
        await ConfigureAsync(Models);
        Fake.Script("a", McpTools.Model(["ask {'question': 'Which code?', 'start': 0, 'end': 9999999}", "read {'start': 0, 'end': 30}"]));
        Fake.Script(
            "b",
            call =>
                call.Body.Get("tools").Exists()
                    ? McpTools.Model([Search, "ask {'question': 'What day?', 'start': 50, 'end': 300}"])(call)
                    : call.AnswerAsync("Monday")
        );
        var result = await AskAsync(asRun, "'recursion': {'model': 'b'}");

        Assert.Equal("a b b b a", Fake.Called);
        Assert.Matches($@"(?s){Fact}.* \| Monday \| <document", result.Get("answer").Text());
        Assert.Contains("Entry 2:", Fake.Calls[2].Prompt);
        Assert.Equal(5, result.Get("attempts").Items().Count(attempt => attempt.Get("purpose").Is("exploration")));
        if (asRun)
        {
            var history = (await Admin.GetAsync($"/v1/runs/{(await Admin.GetAsync("/v1/runs"))["data.0.id"]}")).Json.Get("history");
            Assert.Equal(
                [
                    "asked 1/1.1",
                    "asked 1/1.1/1.2",
                    "exploring 1",
                    "tool_called 1",
                    "tool_called 1/1.1",
                    "tool_called 1/1.1",
                    "tool_called 1/1.1/1.2",
                ],
                history
                    .Items()
                    .Where(what => what.Get("path").Exists())
                    .Select(what => $"{what.Get("event")} {what.Get("path")}")
                    .Order(StringComparer.Ordinal)
            );
        }
    }

    [Theory]
    [InlineData("'max_depth': 0, 'max_iterations': 4", 4, 4)]
    [InlineData("'max_depth': 1, 'max_iterations': 2", 8, 8)]
    [InlineData("'max_depth': 5, 'max_iterations': 50, 'max_calls': 20", 10, 20)]
    public async Task A_model_that_never_stops_is_stopped(string bounds, int fewest, int most)
    {
        await ConfigureAsync(Models);
        const string Ask = "ask {'question': 'And?', 'start': 0, 'end': 9999999}";
        Fake.Script("a", McpTools.Model([.. Enumerable.Repeat<string[]>([Ask, Ask, Ask], 60)]));
        var result = await AskAsync(asRun: false, $"'recursion': {{{bounds}}}");

        Assert.Equal("agent_limit_reached", result.At("error.code").Text());
        Assert.InRange(Fake.Calls.Count, fewest, most);
        Assert.Equal("none", Fake.Calls[^1].Body.Get("tool_choice").Text());
    }

    [Theory, MemberData(nameof(InlineAndAsRun))]
    public async Task The_cap_on_cost_covers_all_turns(bool asRun)
    {
        await ConfigureAsync(Models);
        Fake.Script("a", McpTools.Model([.. Enumerable.Repeat<string[]>([Search], 60)]));
        var result = await AskAsync(asRun, "'model': 'a', 'max_tokens': 50, 'max_cost_usd': 0.004");

        Assert.True(result.Get("error").Exists());
        Assert.InRange(Fake.Calls.Count, 2, 4);
    }

    [Fact]
    public async Task A_bad_call_is_told_to_the_model_which_goes_on()
    {
        await ConfigureAsync(Models);
        Fake.Script(
            "a",
            McpTools.Model([
                "search {'pattern': '(?<=vault)'}",
                "search {'pattern': '(.*)*(.*)*!!'}",
                "read {'start': 9, 'end': -1e99}",
                "python {'code': '1'}",
                "search {}",
                "search {'pattern': 'entry'}",
            ])
        );
        var results = (await AskAsync(asRun: false, "")).Get("answer").Text()!.Split(" | ");

        string[] expected =
        [
            "taken as plain text",
            "^No match",
            "^Error: The range is empty",
            "^Error: There is no tool",
            "^Error: 'pattern' must",
            @"search from \d+",
        ];
        Assert.Equal(expected.Length, results.Length);
        Assert.All(expected.Zip(results), pair => Assert.Matches(pair.First, pair.Second));
    }

    [Theory, MemberData(nameof(InlineAndAsRun))]
    public async Task The_callers_own_tools_get_an_ordinary_last_call(bool asRun)
    {
        await ConfigureAsync(Models);
        Fake.Script(
            "a",
            call =>
                call.Prompt.Contains("What was found", StringComparison.Ordinal)
                    ? McpTools.Model(["search {'web': 'x'}"])(call)
                    : McpTools.Model([Search])(call)
        );
        var result = await AskAsync(asRun, "'tools': [{'type': 'function', 'function': {'name': 'search'}}], 'tool_choice': 'required'");

        Assert.Contains("web", result.At("tool_calls.0.function.arguments").Text());
        Assert.Equal([3, 3, 1], Fake.Calls.Select(call => call.Body.Get("tools").GetArrayLength()));
        Assert.Contains(Fact, Fake.Calls[^1].Prompt);
    }

    [Theory]
    [InlineData("/v1/chat/completions", "messages")]
    [InlineData("/v1/messages", "messages")]
    [InlineData("/v1/responses", "input")]
    public async Task A_stream_in_any_format_gets_the_answer_and_none_of_the_tool_calls(string route, string field)
    {
        await ConfigureAsync(Models);
        Fake.Script("a", McpTools.Model([Search]));
        var body = new Dictionary<string, object>
        {
            ["model"] = "a",
            [route.EndsWith("responses", StringComparison.Ordinal) ? "max_output_tokens" : "max_tokens"] = 100,
            [field] = new[] { new { role = "user", content = $"{Diary(5000)}\n\n{Question}" } },
            ["stream"] = true,
            ["router"] = new { on_overflow = "recursive" },
        };
        var events = string.Concat((await Admin.PostAsync(route, body)).Expect(200).Events);

        Assert.Contains(Fact, events);
        Assert.DoesNotContain("VAULT", events);
        Assert.Contains(Question, Fake.Calls[0].Prompt);
    }

    [Theory, MemberData(nameof(InlineAndAsRun))]
    public async Task No_cut_lets_a_part_of_a_private_value_through(bool asRun)
    {
        await ConfigureAsync($"{Models}, 'privacy': {{'action': 'mask'}}");
        string[] reads = [.. Enumerable.Range(0, 7).Select(i => $"read {{'start': {30 + 7 * i}, 'end': {50 + 7 * i}}}")];
        Fake.Script("a", McpTools.Model([.. reads, "search {'pattern': 'card'}"]));
        var result = await AskAsync(asRun, "", opening: "My card is 4111 1111 1111 1111, and my phone is 23456789. ");

        Assert.Contains("4111 1111 1111 1111", result.Get("answer").Text());
        Assert.All(Fake.Calls, call => Assert.DoesNotMatch("111 1|1 111|3456|6789", call.Prompt));
    }

    [Theory, MemberData(nameof(InlineAndAsRun))]
    public async Task Many_turns_fit_a_small_window_and_keep_the_callers_own_messages(bool asRun)
    {
        await ConfigureAsync("'models': [{'id': 'a', 'context_window': 1000}]");
        var search = TestJson.Quoted(
            """{'choices': [{'finish_reason': 'tool_calls', 'message': {'tool_calls': [{'id': 'ID', 'function': {'name': 'search', 'arguments': '{\"pattern\": \"vault\"}'}}]}}]}"""
        );
        Fake.Script(
            "a",
            call =>
                call.Body.Get("tool_choice").Is("none")
                    ? call.AnswerAsync("Done")
                    : call.SendAsync(search.Replace("ID", $"call_{Fake.Calls.Count:D24}"))
        );
        var body = TestJson.Parse(
            $$$"""
            {'on_overflow': 'recursive', 'recursion': {'max_iterations': 16}, 'messages': [
              {'role': 'user', 'content': '{{{Diary(500).Replace('\n', ' ')}}} {{{Question}}}'},
              {'role': 'assistant', 'tool_calls': [{'id': 'c', 'type': 'function', 'function': {'name': 'where', 'arguments': '{}'}}]},
              {'role': 'tool', 'tool_call_id': 'c', 'content': 'The caller is on the third floor.'}]}
            """
        );
        var answer = await (asRun ? Admin.RunAsync(body.Editable()) : Admin.PostAsync("/v1/route", body.Editable()));

        Assert.Equal(("Done", 16), (answer["answer"] + answer["result.answer"], Fake.Calls.Count));
        Assert.Contains("third floor", Fake.Calls[^1].Prompt);
        Assert.Contains(Fact, Fake.Calls[^1].Prompt);
    }

    private static string Diary(int lines) =>
        string.Join(
            '\n',
            Enumerable
                .Range(0, lines)
                .Select(i =>
                    i == lines * 2 / 3 ? Fact
                    : i % 1000 == 0 ? $"# Chapter {i / 1000}"
                    : $"Entry {i}: nothing at all happened today."
                )
        );

    private async Task<JsonElement> AskAsync(bool asRun, string fields, int lines = 5000, string opening = "")
    {
        var body = TestJson
            .Parse($"{{'query': '{Question}', 'on_overflow': 'recursive'{(fields.Length > 0 ? ", " : "")}{fields}}}")
            .Editable();
        body["documents"] = new JsonArray(new JsonObject { ["text"] = opening + Diary(lines) });
        var answer = await (asRun ? Admin.RunAsync(body) : Admin.PostAsync("/v1/route", body));
        return answer.Json.Get("result").Or(answer.Json);
    }
}
