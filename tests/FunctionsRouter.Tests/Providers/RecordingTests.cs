using Json.Schema;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Replays real exchanges through the real adapters. They are not part of the repository: ROUTER_TEST_RECORDINGS names their folder.</summary>
public class RecordingTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Variable = "ROUTER_TEST_RECORDINGS";

    // The first that a recording's name holds decides.
    private static readonly (string Name, string Outcome)[] Failures =
    [
        ("context-length", "context_overflow"),
        ("401", "credentials"),
        ("bad-key", "credentials"),
        ("-model", "unknown_model"),
        ("404", "unknown_model"),
        ("too-large", "over_allowance"),
        ("quota", "quota_exhausted"),
        ("429", "rate_limited"),
        ("400", "invalid_request"),
        ("422", "invalid_request"),
        ("safety-block", "content_policy"),
        ("cohere/error-mid-stream", "broken_stream"),
        ("groq/error-mid-stream", "broken_stream"),
        ("error", "transient"),
    ];

    private static readonly Lazy<Dictionary<string, JsonSchema>> OpenAISchemas = new(() =>
    {
        var document = JsonElement.Parse(File.ReadAllBytes(Expect.PathFrom("ROUTER_TEST_OPENAI_SPEC")), new() { MaxDepth = 128 });
        return new[]
        {
            "CreateChatCompletionResponse",
            "CreateChatCompletionStreamResponse",
            "CreateEmbeddingResponse",
            "ErrorResponse",
            "ListModelsResponse",
        }.ToDictionary(name => name, name => Expect.Schema(document, $"#/components/schemas/{name}"));
    });

    // Ollama's native format is not spoken: the router uses its OpenAI-compatible one.
    public static TheoryData<string> Names =>
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } folder
            ?
            [
                .. Directory
                    .GetDirectories(folder)
                    .Where(vendor => Path.GetFileName(vendor) != "ollama")
                    .SelectMany(vendor => Directory.GetFiles(vendor, "*.json"))
                    .Select(file => Path.GetRelativePath(folder, file).Replace('\\', '/'))
                    .Order(),
            ]
            : ["all"];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_recording_replays_to_the_right_result_in_OpenAIs_schema(string name)
    {
        var recording = JsonElement.Parse(File.ReadAllBytes(Path.Combine(Expect.PathFrom(Variable), name)));
        var (request, response) = (recording.Get("request"), recording.Get("response"));
        var (streams, embeds) = (
            request.At("body.stream").IsTrue() || $"{request.Get("path")}".EndsWith("=sse", StringComparison.Ordinal),
            name.Contains("embeddings", StringComparison.Ordinal)
        );
        var kind = name.Split('/')[0] switch
        {
            var own and ("anthropic" or "gemini" or "cohere") => own,
            "azure-openai" => "azure_openai",
            "ollama-openai" => "ollama",
            _ => "openai",
        };
        await ConfigureAsync(
            $$$"""
            'retry': {'max_retries': 0}, 'timeouts': {'heartbeat_ms': 60000}, 'providers': {'p': {'kind': '{{{kind}}}', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}},
            'models': [{'id': 'a', 'kind': '{{{(embeds ? "embedding" : "chat")}}}'}]
            """
        );
        Fake.Script(
            "*",
            call =>
            {
                call.Http.Response.StatusCode = response.Get("status").GetInt32();
                response
                    .Get("headers")
                    .Fields()
                    .Where(header => header.Name is not ("content-length" or "transfer-encoding" or "content-encoding"))
                    .ToList()
                    .ForEach(header => call.Http.Response.Headers[header.Name] = $"{header.Value}");
                return call.Http.Response.WriteAsync(response.Get("body").GetString()!);
            }
        );

        var inputs = Math.Max(1, request.At("body.input").Or(request.At("body.texts")).Or(request.At("body.requests")).Items().Count());
        var answer = await (
            embeds ? Admin.PostAsync("/v1/embeddings", new { input = Enumerable.Repeat("x", inputs) })
            : streams ? Admin.StreamAsync("'stream_recovery': 'buffer'", "'stream_options': {'include_usage': true}")
            : Admin.ChatAsync()
        );

        var outcome =
            name.Contains("error", StringComparison.Ordinal) || name.Contains("safety", StringComparison.Ordinal)
                ? Failures.First(rule => name.Contains(rule.Name, StringComparison.Ordinal)).Outcome
                : "success";
        Assert.True(answer.Attempts == $"a:{outcome}", answer.Text);
        if (embeds)
        {
            Assert.Equal(inputs, answer.Json.Get("data").Items().Count(item => item.Get("embedding").Raw().Length > 20));
        }
        else if (outcome == "success")
        {
            CheckContent(name, Gist.Of(answer), response.Get("body").GetString()!);
        }

        // OpenAI's schema knows embeddings only as numbers, though its API also sends base64.
        var schema =
            outcome != "success" ? "ErrorResponse"
            : embeds ? "CreateEmbeddingResponse"
            : streams ? "CreateChatCompletionStreamResponse"
            : "CreateChatCompletionResponse";
        Assert.All(
            (answer.Json.Exists() ? [answer.Json] : answer.Events).Where(_ => !name.Contains("base64", StringComparison.Ordinal)),
            json => Expect.Conforms(OpenAISchemas.Value[schema], json)
        );
    }

    [Fact]
    public async Task The_list_of_models_fits_OpenAIs_schema()
    {
        Expect.PathFrom("ROUTER_TEST_OPENAI_SPEC");
        Expect.Conforms(OpenAISchemas.Value["ListModelsResponse"], (await Admin.GetAsync("/v1/models")).Json);
    }

    // The expected values come from the recording by a plain search for field names, which shares nothing with the adapters.
    private static void CheckContent(string name, Gist gist, string body)
    {
        static IEnumerable<JsonElement> Objects(JsonElement json) =>
            json.Items()
                .Concat(json.Fields().Where(field => field.Name != "citations").Select(field => field.Value))
                .SelectMany(Objects)
                .Prepend(json)
                .Where(value => value.IsObject());
        var documents = body.TrimStart().StartsWith('{')
            ? [body]
            : body.Split('\n').Where(line => line.StartsWith("data:", StringComparison.Ordinal)).Select(line => line[5..]);
        var objects = documents.Select(JsonText.ParseOrNothing).SelectMany(Objects).ToList();
        var thoughts = objects.SelectMany(value => value.Get("thinking").Items()).Select(part => part.GetRawText()).ToHashSet();
        var text = string.Concat(
            objects
                .Where(value => !value.Get("thought").IsTrue() && !thoughts.Contains(value.GetRawText()))
                .Select(value => value.Get("text").Text() ?? value.Get("content").Text() ?? value.Get("refusal").Text())
        );
        var calls = objects.Count(value => value.Get("name").Text() is { Length: > 0 });

        Assert.Equal(text, gist.Text);
        Assert.Equal(calls, System.Text.RegularExpressions.Regex.Count(gist.Calls, @"\w\(\{"));
        Assert.Equal(
            calls > 0 ? "tool_calls"
                : System.Text.RegularExpressions.Regex.IsMatch(body, "\"(length|max_tokens|MAX_TOKENS)\"[,}\\s]") ? "length"
                : "stop",
            gist.Finish
        );
        Assert.True(
            gist.Reasoning.Length > 0
                || !name.Contains("thinking-tool-call", StringComparison.Ordinal)
                    && !name.Contains("stream-thinking", StringComparison.Ordinal)
        );

        var usage = objects.LastOrDefault(value => value.Get("prompt_tokens").Or(value.Get("promptTokenCount")).Exists());
        if (usage.Get("total_tokens").Or(usage.Get("totalTokenCount")).Count() is { } total and > 0)
        {
            Assert.Equal(total, gist.Tokens.Split('+').Sum(int.Parse));
        }

        Assert.Equal(objects.Exists(value => value.Get("usage").Or(value.Get("usageMetadata")).IsObject()), gist.Tokens != "estimated");
    }
}
