using System.Collections.Concurrent;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Support;

/// <summary>The provider of `frouter simulate`, remembering its calls. Each has a port of its own, and so fresh circuits.</summary>
internal sealed class Fake(FakeProvider provider) : IAsyncDisposable
{
    public const string KeySetting = "FAKE_API_KEY";
    public const string Key = "fake-secret-0123456789abcdef";

    private static readonly ConcurrentDictionary<string, bool> UsedUrls = new();

    private readonly ConcurrentQueue<FakeCall> _calls = new();

    public string Url => provider.Url;

    /// <summary>Without probes, which a timer may send at any moment.</summary>
    public List<FakeCall> Calls => [.. _calls.Where(call => call.Body.Exists())];

    public string Called => string.Join(' ', Calls.Select(call => call.Model));

    public static async Task<Fake> StartAsync()
    {
        var provider = await FakeProvider.StartAsync("http://127.0.0.1:0", new Random(1));

        // The system may hand out a port again, and with it the circuits that an earlier test opened.
        if (!UsedUrls.TryAdd(provider.Url, true))
        {
            await using (provider)
            {
                return await StartAsync();
            }
        }

        var fake = new Fake(provider);
        provider.Called += fake._calls.Enqueue;
        return fake;
    }

    /// <summary>Stops remembering, for long runs.</summary>
    public void Forget() => provider.Called -= _calls.Enqueue;

    public int Count(string model) => Calls.Count(call => call.Model == model);

    public void Fail(string model, FaultKind fault, int? times = null, double? retryAfter = null) =>
        Set(
            new()
            {
                Model = model,
                Fault = fault,
                Times = times,
                RetryAfterSeconds = retryAfter,
            }
        );

    public void Set(Behaviour behaviour) => provider.Set(behaviour);

    public void Script(string model, Func<FakeCall, Task> answer) => provider.Script(model, answer);

    /// <summary>Gives these answers in turn, and the last from then on.</summary>
    public void Say(string model, params string[] answers) =>
        Script(model, call => call.AnswerAsync(answers[Math.Min(Count(model), answers.Length) - 1]));

    /// <summary>The model answers only once the result is set.</summary>
    public TaskCompletionSource Hold(string model, string answer = "held answer")
    {
        var gate = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Script(
            model,
            async call =>
            {
                await gate.Task.WaitAsync(call.Http.RequestAborted);
                await call.AnswerAsync(answer);
            }
        );
        return gate;
    }

    /// <summary>
    /// A whole configuration from its interesting part, in which URL stands for this provider's address.
    /// Unless it says otherwise there are two models, a and then b, and retries are quick.
    /// </summary>
    public JsonObject Config(string fields = "")
    {
        var config = JsonNode.Parse(TestJson.Quoted($"{{{fields.Replace("URL", Url, StringComparison.Ordinal)}}}"))!.AsObject();
        config["providers"] ??= new JsonObject
        {
            ["fake"] = new JsonObject
            {
                ["kind"] = "openai",
                ["base_url"] = $"{Url}/v1",
                ["api_key_env"] = KeySetting,
            },
        };
        config["models"] ??= TestJson
            .Parse("[{'id': 'a', 'priority': 9, 'input_price': 1, 'output_price': 2}, {'id': 'b', 'input_price': 10, 'output_price': 20}]")
            .Node();
        config["health"] ??= new JsonObject { ["probes"] = false };
        (config["retry"] ??= new JsonObject())["initial_delay_ms"] ??= 1;
        foreach (var model in config["models"]!.AsArray())
        {
            model!["model"] ??= (string?)model["id"];
            model["provider"] ??= config["providers"]!.AsObject().First().Key;
        }

        return config;
    }

    public ValueTask DisposeAsync() => provider.DisposeAsync();
}
