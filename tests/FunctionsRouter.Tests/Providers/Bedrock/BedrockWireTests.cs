using System.Text;
using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Providers;
using FunctionsRouter.Core.Queries;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Frames, credentials and probes, against a handler that sends nothing anywhere.</summary>
public class BedrockWireTests
{
    private const string Token = "fake/session+token0123";
    private const string AccessKey = "AWS_ACCESS_KEY_ID=FAKEKEYID AWS_SECRET_ACCESS_KEY=fake-secret";
    private const string Signing = "'region': 'eu-west-1', 'base_url': 'http://127.0.0.1:1'";

    private static readonly string[] Events =
    [
        "messageStart {'role':\r\n'assistant'}",
        Frames.Delta("{'text': 'Grüß '}"),
        Frames.Delta("{'text': 'dich'}"),
        Frames.Stop,
        Frames.Usage,
    ];

    [Fact]
    public Task Frames_may_be_split_anywhere() =>
        Seeded.CheckAsync(
            50,
            async random =>
            {
                var result = await CallAsync(new(Frames.Of(Events), Splits: random));
                Assert.Equal(("Grüß dich", 10), (result.Reply?.First.Text, result.Usage?.Total));
            }
        );

    [Fact]
    public async Task A_stream_that_is_damaged_or_cut_at_any_byte_is_no_answer()
    {
        var whole = Frames.Of(Events);
        for (var at = 0; at < whole.Length; at++)
        {
            var damaged = whole.ToArray();
            damaged[at] ^= (byte)(1 << (at % 8));
            Assert.Equal(Outcome.Transient, (await CallAsync(new(damaged))).Failure?.Outcome);

            // An end straight after the stop reason lacks only the usage.
            var cut = await CallAsync(new(whole[..at]));
            Assert.Equal(at == Frames.Of(Events[..^1]).Length, cut.Reply is { Usage.Estimated: true });
        }
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(17_000_000, 0)]
    [InlineData(15, 0)]
    [InlineData(20, 5)]
    [InlineData(20, -1)]
    public async Task A_frame_of_an_impossible_length_is_not_waited_for(int length, int headersLength) =>
        Assert.Contains("impossible length", (await CallAsync(new(FakeAwsFrames.Prelude(length, headersLength)))).Failure?.Message);

    [Fact]
    public Task Odd_headers_and_payloads_never_throw() =>
        Seeded.CheckAsync(
            500,
            async random =>
            {
                var headers = random.GetItems<byte>([0, 1, 2, 6, 7, 9, 255], random.Next(9));
                var odd = Encoding.UTF8.GetString(
                    ParserProperties.Mutate(
                        "{'contentBlockIndex': 0, 'delta': {'text': 'a', 'toolUse': {'name': 'f', 'input': ''}, 'reasoningContent': {'text': 'b'}}}",
                        random
                    )
                );
                Assert.NotNull(
                    (await CallAsync(new([.. Frames.Of($"contentBlockDelta {odd}"), .. FakeAwsFrames.Raw(headers, [])]))).Failure
                );
            }
        );

    [Fact]
    public async Task Without_an_API_key_a_call_is_signed_and_no_error_shows_the_token()
    {
        var wire = new Wire(
            Encoding.UTF8.GetBytes($$"""{"message": "The signature does not match. x-amz-security-token:{{Token}}"}"""),
            403
        );

        var failure = (await CallAsync(wire)).Failure;

        Assert.Matches("^AWS4-HMAC-SHA256 Credential=FAKEKEYID/[0-9]{8}/eu-west-1/bedrock/aws4_request, ", wire.Header("Authorization"));
        Assert.Equal(
            (Token, "/model/m%3A0/converse-stream"),
            (wire.Header("x-amz-security-token"), wire.Request!.RequestUri!.AbsolutePath)
        );
        Assert.Equal(
            (Outcome.Credentials, "The signature does not match. x-amz-security-token:[redacted]"),
            (failure?.Outcome, failure?.Message)
        );
    }

    [Fact]
    public async Task A_callers_own_key_goes_alone()
    {
        var wire = new Wire(Frames.Of(Events));

        await CallAsync(wire, "own-key");

        Assert.Equal(("Bearer own-key", null), (wire.Header("Authorization"), wire.Header("x-amz-security-token")));
    }

    [Theory]
    [InlineData(200, "{}", true)]
    [InlineData(403, "{'Message': 'User: x is not authorized to perform: bedrock:ListAsyncInvokes'}", true)]
    [InlineData(403, "{'message': 'The security token included in the request is invalid.'}", false)]
    public async Task A_probe_calls_no_model_and_tells_bad_credentials_from_a_missing_right(int status, string body, bool passes)
    {
        var wire = new Wire(Encoding.UTF8.GetBytes(TestJson.Quoted(body)), status);
        using var transport = wire.Transport();

        var failure = await new ProviderClient(transport, TimeProvider.System, new(1)).ProbeAsync(
            ModelFor(Signing, AccessKey).Provider,
            default
        );

        Assert.Equal((passes, HttpMethod.Get), (failure is null, wire.Request!.Method));
        Assert.StartsWith("AWS4", wire.Header("Authorization"));
    }

    [Theory]
    [InlineData(Signing, "", "AWS_ACCESS_KEY_ID is empty")]
    [InlineData(Signing, "AWS_BEARER_TOKEN_BEDROCK=k", "AWS_ACCESS_KEY_ID is empty")]
    [InlineData(Signing, "AWS_ACCESS_KEY_ID=k", "AWS_SECRET_ACCESS_KEY is empty")]
    [InlineData(Signing, $"{AccessKey} AWS_SESSION_TOKEN=@Microsoft.KeyVault(x)", "AWS_SESSION_TOKEN is a Key Vault reference")]
    [InlineData($"{Signing}, 'api_key_env': 'AWS_BEARER_TOKEN_BEDROCK'", AccessKey, "AWS_BEARER_TOKEN_BEDROCK is empty")]
    public void Missing_credentials_are_named(string provider, string settings, string problem) =>
        Assert.Contains(problem, ModelFor(provider, settings).Provider.KeyProblem);

    [Fact]
    public void The_region_gives_the_address_and_there_the_usual_API_key_is_assumed()
    {
        var provider = ModelFor("'region': 'eu-west-1'", "AWS_BEARER_TOKEN_BEDROCK=k").Provider;

        Assert.Equal(("https://bedrock-runtime.eu-west-1.amazonaws.com", "k", null), (provider.BaseUrl, provider.Key, provider.KeyProblem));
    }

    [Theory]
    [InlineData("bedrock", "'api_key_env': 'AWS_BEARER_TOKEN_BEDROCK'", "region")]
    [InlineData("bedrock", "'base_url': 'http://127.0.0.1:1'", "region")]
    [InlineData("bedrock", "'region': 'example.test/'", "region")]
    [InlineData("bedrock", "'region': 'us-gov-west-1', 'api_key_env': 'AWS_SECRET_ACCESS_KEY'", "api_key_env")]
    [InlineData("openai", "'region': 'us-east-1'", "region")]
    [InlineData("openai", "'api_key_env': 'AWS_BEARER_TOKEN_BEDROCK'", "api_key_env")]
    public void A_wrong_configuration_names_its_field(string kind, string fields, string field)
    {
        List<Fault> faults = [];

        ConfigValidator.Check(Config(kind, fields), [], faults);

        Assert.Equal($"providers.p.{field}", Assert.Single(faults).Path);
    }

    private static RouterConfig Config(string kind, string fields) =>
        RouterJson.Deserialize<RouterConfig>(
            TestJson.Quoted(
                $"{{'providers': {{'p': {{'kind': '{kind}', {fields}}}}}, 'models': [{{'id': 'a', 'provider': 'p', 'model': 'm:0'}}]}}"
            )
        );

    private static Model ModelFor(string provider, string settings)
    {
        var values = new ConfigurationManager();
        foreach (var pair in settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(setting => setting.Split('=')))
        {
            values[pair[0]] = pair[1];
        }

        return new ActiveConfig(Config("bedrock", provider), 1, values, [.. QueryTypes.BuiltIn.Keys], default).Models[0];
    }

    private static async Task<ProviderResult> CallAsync(Wire wire, string? key = null)
    {
        using var transport = wire.Transport();
        var model = ModelFor(Signing, $"{AccessKey} AWS_SESSION_TOKEN={Token}");
        var request = new ChatRequest([Message.Create("user", "hi")]) { Stream = true };
        return await new ProviderClient(transport, TimeProvider.System, new(1)).CallAsync(
            model,
            request,
            key ?? model.Provider.Key,
            _ => default,
            default
        );
    }

    private sealed record Wire(byte[] Body, int Status = 200, Random? Splits = null)
    {
        public HttpRequestMessage? Request { get; private set; }

        public string? Header(string name) => Request!.Headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null;

        public ProviderTransport Transport() =>
            new(new Handler(this), new(() => throw new InvalidOperationException()), TimeProvider.System);

        private sealed class Handler(Wire wire) : HttpMessageHandler
        {
            protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
            {
                wire.Request = request;
                return Task.FromResult(
                    new HttpResponseMessage((HttpStatusCode)wire.Status)
                    {
                        Content = new StreamContent(new ParserProperties.Trickle(wire.Body, wire.Splits)),
                    }
                );
            }
        }
    }
}
