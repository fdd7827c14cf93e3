using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Structured;

namespace FunctionsRouter.Tests.Structured;

public class SplitSchemaTests(RouterFixture fixture) : RouterTest(fixture)
{
    private static readonly string[] Names = [.. Enumerable.Range(0, 24).Select(i => $"f{i}")];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Parts_are_asked_at_once_and_only_a_failed_one_again(bool asRun)
    {
        var allBegun = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Fake.Script(
            "a",
            async call =>
            {
                _ = Fake.Count("a") >= 3 && allBegun.TrySetResult();
                await allBegun.Task;
                await (
                    call.Body.At("response_format.json_schema.schema.properties.f9").Exists()
                    && !call.Prompt.Contains("not valid", StringComparison.Ordinal)
                        ? call.AnswerAsync("{}")
                        : FillAsync(call)
                );
            }
        );
        var result = await AskAsync(asRun, Schema());

        Assert.Equal(Names, result.Get("answer").Fields().Select(field => field.Name));
        Assert.Equal((4, 3), (Fake.Calls.Count, result.At("split.parts").GetInt32()));
        Assert.Equal(
            result
                .Get("attempts")
                .Items()
                .Where(attempt => attempt.Get("outcome").Is("success"))
                .Sum(attempt => attempt.Get("output_tokens").GetInt32()),
            result.At("usage.completion_tokens").GetInt32()
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_joined_answer_is_what_an_evaluator_checks(bool asRun)
    {
        Fake.Script("a", FillAsync);
        Fake.Say("b", """{"pass": true}""");
        var result = await AskAsync(asRun, Schema(), "'evaluator': {'model': 'b'},");

        Assert.Equal(("a a a b", true), (Fake.Called, result.At("check.passed").IsTrue()));
        Assert.Matches("f0.*f23", Fake.Calls[^1].Prompt);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_long_prompt_is_reduced_once_and_then_split(bool asRun)
    {
        await ConfigureAsync("'models': [{'id': 'a', 'context_window': 2000}]");
        Fake.Script("a", FillAsync);
        var result = await AskAsync(
            asRun,
            Schema(),
            $"'on_overflow': 'tfidf', 'documents': [{{'text': '{string.Concat(Enumerable.Repeat("Some words. ", 3000))}'}}],"
        );

        Assert.Equal((3, 24, "tfidf"), (Fake.Calls.Count, result.Get("answer").Fields().Count(), result.At("reduction.method").Text()));
    }

    [Theory]
    [InlineData("'dependentRequired': {'f0': ['f23']},", "dependentRequired")]
    [InlineData("'minProperties': 20,", "minProperties")]
    [InlineData("'allOf': [{'required': ['f0', 'f23']}],", "allOf")]
    [InlineData("'$defs': {'again': {'$ref': '#'}},", "reference")]
    public async Task A_schema_whose_properties_depend_on_each_other_is_sent_whole(string rule, string reason)
    {
        Fake.Script("a", FillAsync);
        var result = await AskAsync(asRun: false, Schema(rule));

        Assert.Equal((1, 24), (Fake.Calls.Count, result.Get("answer").Fields().Count()));
        Assert.Contains(reason, result.At("split.reason").Text());
    }

    [Fact]
    public async Task Claude_is_sent_the_parts_of_a_Messages_request_and_a_stream_gets_the_whole()
    {
        await ConfigureAsync(
            "'providers': {'claude': {'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}}, 'models': [{'id': 'a'}]"
        );
        Fake.Script(
            "a",
            call =>
                call.AnswerAsync(
                    RouterJson.Serialize(
                        Names
                            .Where(name => call.Body.ToString().Contains($"\"{name}\"", StringComparison.Ordinal))
                            .ToDictionary(name => name, _ => 1)
                    )
                )
        );
        var body =
            $"{{'model': 'a', 'max_tokens': 500, 'stream': true, 'messages': [{{'role': 'user', 'content': 'Go.'}}], 'router': {{'split_schema': true}}, 'output_config': {{'format': {{'type': 'json_schema', 'schema': {Schema()}}}}}}}";
        var text = string.Concat(
            (await Admin.PostAsync("/v1/messages", body)).Expect(200).Events.Select(what => what.At("delta.text").Text())
        );

        Assert.Equal(Names, JsonElement.Parse(text).Fields().Select(field => field.Name));
        Assert.Equal((3, 1), (Fake.Calls.Count, Fake.Calls.Count(call => call.Body.ToString().Contains("f23", StringComparison.Ordinal))));
    }

    [Fact]
    public void Every_property_is_in_one_part_with_the_definitions_that_it_needs() =>
        Seeded.Check(
            200,
            random =>
            {
                string Property(string name) =>
                    random.Next(3) == 0 ? $"'{name}': {{'$ref': '#/$defs/d{random.Next(3)}'}}" : $"'{name}': {{'type': 'integer'}}";
                var names = Names[..random.Next(4, 25)];
                var schema = TestJson.Parse(
                    $"{{'type': 'object', 'properties': {{{string.Join(',', names.Select(Property))}}}, '$defs': {{'d0': {{'$ref': '#/$defs/d1'}}, 'd1': {{'properties': {{'x': {{}}, 'y': {{}}, 'z': {{'$ref': '#/$defs/d0'}}}}}}, 'd2': {{}}}}}}"
                );

                Assert.True(SchemaParts.Of(schema).TryGet(out var parts, out _));
                Assert.InRange(parts.Count, 2, 8);
                Assert.Equal(names, parts.SelectMany(part => part.Get("properties").Fields()).Select(field => field.Name));
                Assert.All(parts, part => Assert.Null(SafeSchema.Build(part).Error));
            }
        );

    private static string Schema(string more = "") =>
        $"{{'type': 'object', {more} 'additionalProperties': false, 'required': ['{string.Join("', '", Names)}'], 'properties': {{{string.Join(',', Names.Select(name => $"'{name}': {{'type': 'integer'}}"))}}}}}";

    private static Task FillAsync(FakeCall call) =>
        call.AnswerAsync(
            RouterJson.Serialize(
                call.Body.At("response_format.json_schema.schema.properties").Fields().ToDictionary(field => field.Name, _ => 1)
            )
        );

    private async Task<JsonElement> AskAsync(bool asRun, string schema, string more = "")
    {
        var body = $"{{'query': 'Extract.', 'split_schema': true, {more} 'response_format': {schema}}}";
        return asRun ? (await Admin.RunAsync(body)).Json.Get("result") : (await Admin.PostAsync("/v1/route", body)).Expect(200).Json;
    }
}
