using System.Net.Sockets;

namespace FunctionsRouter.Tests.Structured;

public class StructuredOutputTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Schema =
        "{'type': 'object', 'properties': {'age': {'type': 'integer'}}, 'required': ['age'], 'additionalProperties': false}";
    private const string Bare = $"'response_format': {Schema}";
    private const string Strict =
        $"'response_format': {{'type': 'json_schema', 'json_schema': {{'name': 'person', 'strict': true, 'schema': {Schema}}}}}";
    private const string Good = """{"age": 7}""";

    [Theory]
    [InlineData($"```json\n{Good}\n```", Bare)]
    [InlineData($"Here it is [1]: {Good} Anything else?", Bare)]
    [InlineData($"The schema was {{\"type\": \"object\", \"title\": \"x\"}}, so: {Good}", Strict)]
    [InlineData($"<think>Perhaps {{\"age\": 100}}? No.</think>{Good}", Bare)]
    [InlineData($"Sure! {Good}", "'response_format': 'json'")]
    public async Task What_is_mechanical_is_repaired_without_a_call(string said, string format)
    {
        Fake.Say("a", said);
        Expect.Json(Good, (await Admin.RouteAsync(format)).Json.Get("answer"));
        Assert.Equal("a", Fake.Called);
    }

    [Theory]
    [InlineData("Sorry, I cannot do that [1].", "'response_format': 'json'", "not JSON")]
    [InlineData($"For example {{\"age\": 0}}. Answer: {Good}", Bare, "several different")]
    [InlineData("""{"age": 7, "age": "x"}""", Bare, "same name twice")]
    public async Task What_would_take_a_guess_is_asked_again(string said, string format, string problem)
    {
        Fake.Say("a", said, Good);
        var answer = await Admin.RouteAsync(format);

        Expect.Json(Good, answer.Json.Get("answer"));
        Assert.Contains(problem, answer["attempts.0.error"]);
    }

    [Theory]
    [InlineData("/v1/route")]
    [InlineData("/v1/runs")]
    public async Task An_invalid_answer_is_asked_again_with_its_faults_and_then_the_next_model_is(string path)
    {
        Fake.Say("a", """{"age": "seven"}""");
        Fake.Say("b", Good);
        var body = Client.Body($"{Bare}, 'max_reasks': 1", "How old?");
        var answer = await (path == "/v1/runs" ? Admin.RunAsync(body) : Admin.PostAsync(path, body));
        var result = answer.Json.Get("result").Or(answer.Json);

        Assert.Equal("a:invalid_output a:invalid_output b:success", answer.Attempts);
        Assert.Contains("/age", Fake.Calls[1].Prompt);
        Assert.Equal("How old?", Fake.Calls[2].Prompt);
        Assert.Equal(result.Get("attempts").Each("cost_usd").Sum(decimal.Parse), result.Get("cost_usd").GetDecimal());
        Assert.Equal("0", await CircuitAsync("a", "consecutive_failures"));
    }

    [Fact]
    public async Task Case_17_prose_from_the_fallback_is_an_error_with_each_raw_answer()
    {
        await ConfigureAsync(
            """
            'retry': {'max_retries': 0}, 'providers': {'p': {'kind': 'openai', 'base_url': 'URL/v1'}, 'q': {'kind': 'anthropic', 'base_url': 'URL'}},
            'models': [{'id': 'a', 'priority': 9}, {'id': 'b', 'provider': 'q'}]
            """
        );
        Fake.Fail("a", Cli.Simulation.FaultKind.ServerError);
        Fake.Script(
            "b",
            call => call.SendAsync(TestJson.Quoted("{'content': [{'type': 'text', 'text': 'About seven.'}], 'stop_reason': 'end_turn'}"))
        );
        var attempts = (await Admin.ChatAsync(Strict)).Expect(502, "invalid_model_output").Json.At("error.attempts");

        Assert.Equal(["", "About seven.", "About seven.", "About seven."], attempts.Each("raw_answer"));
        Assert.Equal("It is not JSON.", attempts.At("1.error").Text());
    }

    [Fact]
    public async Task Half_a_document_is_not_repaired_into_one_of_its_parts()
    {
        Fake.Say("a", """{"people": [{"age": 7}, {"age": """);
        (await Admin.RouteAsync($"{Bare}, 'model': 'a'")).Expect(502, "invalid_model_output");
    }

    [Fact]
    public async Task An_invalid_stream_ends_in_an_error_unless_it_is_buffered()
    {
        Fake.Say("a", "not json", "not json", $"```{Good}```");
        var (open, buffered) = (await Admin.StreamAsync("", Strict), await Admin.StreamAsync("'stream_recovery': 'buffer'", Strict));

        Assert.Equal(
            ("invalid_model_output", false, "a:invalid_output"),
            (open.Events[^1].At("error.code").Text(), open.IsDone, open.Attempts)
        );
        Assert.Equal((Good, true, "a:invalid_output a:success"), (buffered.Streamed, buffered.IsDone, buffered.Attempts));
    }

    [Theory]
    [InlineData("{'type': 'objet'}")]
    [InlineData("{'type': 'object', 'required': 'age'}")]
    [InlineData("{'pattern': '('}")]
    [InlineData("{'$ref': '#'}")]
    [InlineData("{'$ref': '#/$defs/missing'}")]
    [InlineData("{'properties': {'a': {'$ref': 'URL/schema.json'}}}")]
    public async Task A_bad_schema_is_a_400_and_fetches_nothing(string schema)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var url = $"http://{listener.LocalEndpoint}";
        Assert.Equal(
            "response_format",
            (await Admin.RouteAsync($"'response_format': {schema.Replace("URL", url)}")).Expect(400)["error.param"]
        );
        Assert.False(listener.Pending());
    }

    [Theory]
    [InlineData("{'additionalProperties': {'pattern': '^(a+)+$'}}")]
    [InlineData("{'patternProperties': {'^(a+)+$': {}}, 'additionalProperties': false}")]
    [InlineData("{'anyOf': [{'$ref': '#'}]}")]
    [InlineData("{'$schema': 'http://json-schema.org/draft-07/schema#', 'allOf': [{'$ref': '#'}, {'$ref': '#'}]}")]
    public async Task A_schema_cannot_hang_or_overflow_the_stack(string schema)
    {
        Fake.Say("a", $"{{\"{new string('a', 50)}!\": \"{new string('a', 50)}!\"}}");
        Assert.Contains(
            "too long",
            (await Admin.RouteAsync($"'model': 'a', 'max_reasks': 0, 'response_format': {schema}")).Expect(502)["error.message"]
        );
    }

    [Theory]
    [InlineData("'$schema': 'http://json-schema.org/draft-07/schema#', ", "definitions")]
    [InlineData("", "definitions")]
    [InlineData("", "$defs")]
    public async Task Local_and_recursive_references_work(string dialect, string folder)
    {
        Fake.Say("a", """{"next": {"next": 1}}""", """{"next": {"next": {}}}""");
        var schema =
            $"{{{dialect}'allOf': [{{'$ref': '#/{folder}/node'}}], '{folder}': {{'node': {{'type': 'object', 'properties': {{'next': {{'$ref': '#/{folder}/node'}}}}}}}}}}";
        Assert.Equal("a:invalid_output a:success", (await Admin.RouteAsync($"'response_format': {schema}")).Attempts);
    }
}
