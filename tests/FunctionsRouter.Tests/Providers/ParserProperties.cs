using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Runs;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Seeded fuzzing of the parsers that we wrote. An exception fails the test: only values and typed errors may come out.</summary>
public class ParserProperties
{
    private const string Request = """
        {'model': 'auto', 'max_tokens': 5, 'n': 1, 'stop': ['x'], 'reasoning_effort': 'low', 'top_k': 2, 'cache': {'tags': ['t']}, 'documents': [{'text': 'd'}], 'agent': null,
         'response_format': {'type': 'json_schema', 'json_schema': {'schema': {'type': 'object', 'required': ['a'], 'properties': {'a': {'pattern': 'x', 'minimum': 1, 'enum': [1]}}}}},
         'tools': [{'type': 'function', 'function': {'name': 'f', 'parameters': {'type': 'object'}}}], 'tool_choice': {'function': {'name': 'f'}},
         'messages': [{'role': 'system', 'content': 's'}, {'role': 'user', 'content': [{'type': 'text', 'text': 'hi'}, {'type': 'image_url', 'image_url': {'url': 'data:a;base64,AA'}}]},
           {'role': 'assistant', 'tool_calls': [{'id': 'c', 'function': {'name': 'f', 'arguments': '{}'}}]}, {'role': 'tool', 'tool_call_id': 'c', 'content': 'r'}]}
        """;

    private const string Config = """
        {'providers': {'p': {'kind': 'openai', 'base_url': 'http://127.0.0.1:1', 'rules': {'unsupported': ['n']}}}, 'tools': {'t': {'kind': 'http', 'url': 'http://127.0.0.1:1'}},
         'models': [{'id': 'a', 'provider': 'p', 'model': 'm', 'specialties': ['x'], 'input_price': 1, 'parameters': {'seed': 1}, 'limits': {'concurrency': 1}, 'fallback': 'a'}],
         'classification': {'patterns': {'x': ['y']}}, 'routing': {'weights': {'cost': 1}}, 'cors': {'origins': ['*']}}
        """;

    private static readonly string[] Oddities =
    [
        "null",
        "true",
        "-1",
        "0.5",
        "1e400",
        "99999999999999999999",
        "\"\"",
        "\"\\ud800\"",
        "\"(\"",
        "[]",
        "[null]",
        "{}",
        "[[{}]]",
        "{\"\":0}",
    ];
    private static readonly string[] Types = [.. QueryTypes.BuiltIn.Keys];

    [Theory]
    [MemberData(nameof(AnswerFixtures.Kinds), MemberType = typeof(AnswerFixtures))]
    public async Task A_stream_split_at_any_bytes_reads_the_same(string kind)
    {
        static string Describe(ProviderResult result) =>
            $"{result.Reply!.First.Text}|{RouterJson.Serialize(result.Reply.First.ToolCalls.Select(call => new { call.Index, call.Id, call.Name, call.Arguments }))}|{result.Reply.First.FinishReason}|{result.Usage!.Total}";
        var expected = Describe(await ReadAsync(kind, Encoding.UTF8.GetBytes(AnswerFixtures.Stream(kind)), null));

        Assert.StartsWith(AnswerFixtures.Text, expected);
        await Seeded.CheckAsync(
            200,
            async random =>
                Assert.Equal(
                    expected,
                    Describe(
                        await ReadAsync(kind, Encoding.UTF8.GetBytes(AnswerFixtures.Stream(kind, random.Pick("\n", "\r\n", "\r"))), random)
                    )
                )
        );
    }

    [Theory]
    [MemberData(nameof(AnswerFixtures.Kinds), MemberType = typeof(AnswerFixtures))]
    public Task A_damaged_answer_is_whole_or_a_typed_failure(string kind) =>
        Seeded.CheckBothWaysAsync(
            1500,
            async random =>
            {
                var (whole, events) = AnswerFixtures.ByKind[kind];
                var body =
                    random.Next(3) == 0
                        ? Mutate(whole, random)
                        :
                        [
                            .. events.SelectMany(data =>
                                (byte[])
                                    [.. "data: "u8, .. random.Next(5) == 0 && data != "[DONE]" ? Mutate(data, random) : Bytes(data), 10, 10]
                            ),
                        ];
                var result = await ReadAsync(kind, body, null);
                Assert.True(result.Failure is not null ^ result.Reply?.First.FinishReason is not null);
                return result.Failure is null;
            }
        );

    [Fact]
    public Task A_damaged_request_is_refused_or_translates_for_every_provider() =>
        Seeded.CheckBothWaysAsync(
            4000,
            async random =>
            {
                var read = JsonText
                    .Parse(Mutate(Request, random))
                    .Then(body => RunSubmission.Read(body, new(Core.Access.Caller.Admin, default), ConfigFor("openai")));
                if (read.TryGet(out var submission, out var error))
                {
                    Assert.All(
                        AnswerFixtures.ByKind.Keys.Select(ConfigFor),
                        config =>
                            Assert.False(
                                ProviderAdapter
                                    .For(config.Models[0].Provider.Kind)
                                    .Translate(submission.Request!, config.Models[0])
                                    .Body.IsEmpty
                            )
                    );
                    submission.Request!.Format?.Judge(
                        Reply.Of(new() { Text = Encoding.UTF8.GetString(Mutate("{'a': 'x'}", random)) }),
                        mayRepair: true
                    );
                }

                Assert.True(error is null || error.Status() is 400 or 404);
                return error is null;
            }
        );

    [Fact]
    public Task A_damaged_configuration_is_refused_or_can_be_put_in_force() =>
        Seeded.CheckBothWaysAsync(
            4000,
            async random =>
            {
                Assert.True(
                    ConfigReader.Read(Mutate(Config, random), Types).TryGet(out var config, out var error)
                        ? new ActiveConfig(
                            RouterJson.Deserialize<RouterConfig>(RouterJson.Serialize(config)),
                            1,
                            new ConfigurationManager(),
                            Types,
                            default
                        )
                            .Models
                            .Count > 0
                        : error.Status() == 400
                );
                return error is null;
            }
        );

    [Fact]
    public Task Any_wait_header_is_nothing_or_at_most_a_day() =>
        Seeded.CheckBothWaysAsync(
            20_000,
            async random =>
            {
                var text = string.Concat(
                    random.GetItems(
                        [
                            "0",
                            "9",
                            "999999999",
                            ".",
                            "-",
                            "e",
                            "h",
                            "m",
                            "s",
                            "ms",
                            " ",
                            ":",
                            "T",
                            "Z",
                            "9999-12-31",
                            "0001-01-01",
                            "+14:00",
                            "٣",
                            "NaN",
                        ],
                        random.Next(7)
                    )
                );
                var wait = RequestedWait.Parse(text, DateTimeOffset.UnixEpoch);
                Assert.InRange(wait ?? TimeSpan.Zero, TimeSpan.Zero, TimeSpan.FromDays(1));
                return wait is null;
            }
        );

    private static byte[] Bytes(string json) => Encoding.UTF8.GetBytes(TestJson.Quoted(json));

    /// <summary>Puts an odd value in one place, or changes or cuts the bytes.</summary>
    internal static byte[] Mutate(string json, Random random)
    {
        static IEnumerable<JsonNode> Nodes(JsonNode? node) =>
            node is null
                ? []
                : (
                    node switch
                    {
                        JsonObject fields => fields.Select(field => field.Value),
                        JsonArray items => items,
                        _ => [],
                    }
                )
                    .SelectMany(Nodes)
                    .Append(node);
        var (bytes, root) = (Bytes(json), JsonNode.Parse(TestJson.Quoted(json))!);
        if (random.Next(4) == 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            return random.Next(3) == 0 ? bytes[..random.Next(bytes.Length)] : bytes;
        }

        random.Pick([.. Nodes(root).SkipLast(1)]).ReplaceWith("ODDITY");
        return Encoding.UTF8.GetBytes(root.ToJsonString().Replace("\"ODDITY\"", random.Pick(Oddities), StringComparison.Ordinal));
    }

    private static ActiveConfig ConfigFor(string kind) =>
        new(
            RouterJson.Deserialize<RouterConfig>(
                TestJson.Quoted(
                    $"{{'providers': {{'p': {{'kind': '{kind}', 'base_url': 'http://127.0.0.1:1'}}}}, 'models': [{{'id': 'a', 'provider': 'p', 'model': 'm'}}]}}"
                )
            ),
            1,
            new ConfigurationManager(),
            Types,
            default
        );

    private static async Task<ProviderResult> ReadAsync(string kind, byte[] body, Random? splits)
    {
        using var transport = new ProviderTransport(
            new Canned(new Trickle(body, splits)),
            new(() => throw new InvalidOperationException()),
            TimeProvider.System
        );
        var request = new ChatRequest([Message.Create("user", "hi")]) { Stream = true };
        return await new ProviderClient(transport, TimeProvider.System, new(1)).CallAsync(
            ConfigFor(kind).Models[0],
            request,
            null,
            _ => default,
            default
        );
    }

    private sealed class Canned(Stream body) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(new HttpResponseMessage { Content = new StreamContent(body) });
    }

    internal sealed class Trickle(byte[] bytes, Random? splits) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(buffer.Length, splits?.Next(1, 9) ?? buffer.Length)], cancellationToken);
    }
}
