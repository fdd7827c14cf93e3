using System.Collections.Concurrent;
using FunctionsRouter.Cli.Simulation.Strict;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Cli.Simulation;

/// <summary>A provider that speaks five vendors' formats, and fails on request. It serves `frouter simulate`, the tests and the benchmarks.</summary>
internal sealed class FakeProvider : IAsyncDisposable
{
    private const int MaxModels = 1000;
    private const int MaxBodyBytes = 30 << 20;

    private static readonly FaultKind[] Passing =
    [
        FaultKind.ServerError,
        FaultKind.Overloaded,
        FaultKind.RateLimit,
        FaultKind.Drop,
        FaultKind.ErrorEvent,
        FaultKind.Cut,
        FaultKind.Garbage,
    ];

    private readonly ConcurrentDictionary<string, Func<FakeCall, Task>> _scripts = new();
    private readonly Random _random;

    private FakeProvider(WebApplication app, Random random) => (App, _random) = (app, random);

    public event Action<FakeCall>? Called;

    public WebApplication App { get; }

    public string Url => App.Urls.First();

    public static async Task<FakeProvider> StartAsync(string urls, Random random)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls(urls);
        var provider = new FakeProvider(builder.Build(), random);
        provider.App.Run(provider.HandleAsync);
        await provider.App.StartAsync();
        return provider;
    }

    public void Script(string model, Func<FakeCall, Task> answer) => _scripts[model] = answer;

    public void Set(Behaviour behaviour)
    {
        var calls = 0;
        FaultKind NextFault() => Interlocked.Increment(ref calls) > behaviour.Times ? FaultKind.None : Draw(behaviour);
        Script(behaviour.Model, call => BehaveAsync(call, behaviour, NextFault()));
    }

    public async ValueTask DisposeAsync()
    {
        await App.StopAsync(new CancellationToken(canceled: true));
        await App.DisposeAsync();
    }

    private async Task HandleAsync(HttpContext http)
    {
        using var buffer = await PooledBuffer.ReadAsync(http.Request.Body, MaxBodyBytes, http.RequestAborted);
        var json = JsonText.Parse(buffer.Bytes);
        json.TryGet(out var body, out _);
        var call = new FakeCall(http, body);
        try
        {
            if (http.Request.Path == "/faults")
            {
                await SetFaultAsync(call, json.Then(given => ShapeReader.Read<Behaviour>(given)));
                return;
            }

            Called?.Invoke(call);
            var script =
                _scripts.GetValueOrDefault(call.ModelAsked)
                ?? _scripts.GetValueOrDefault(call.Model)
                ?? _scripts.GetValueOrDefault(Behaviour.AnyModel)
                ?? AnswerPlainlyAsync;
            await script(call);
        }
        catch (OperationCanceledException)
        {
            call.WasCancelled = true;
        }
    }

    private Task SetFaultAsync(FakeCall call, Result<Behaviour> wish)
    {
        if (!wish.TryGet(out var behaviour, out var error) || _scripts.Count >= MaxModels)
        {
            return call.FailAsync(400, "invalid_request_error", error?.Message ?? "Too many models have a behaviour.");
        }

        Set(behaviour);
        return call.SendAsync(behaviour);
    }

    private static Task AnswerPlainlyAsync(FakeCall call) => BehaveAsync(call, new(), FaultKind.None);

    private FaultKind Draw(Behaviour behaviour)
    {
        lock (_random)
        {
            return _random.NextDouble() >= behaviour.Rate ? FaultKind.None
                : behaviour.Fault == FaultKind.Mixed ? Passing[_random.Next(Passing.Length)]
                : behaviour.Fault;
        }
    }

    private static Task BehaveAsync(FakeCall call, Behaviour behaviour, FaultKind fault)
    {
        if (fault != FaultKind.None && behaviour.RetryAfterSeconds is { } seconds)
        {
            call.Http.Response.Headers.RetryAfter = $"{seconds}";
        }

        if (fault == FaultKind.Drop)
        {
            call.Http.Abort();
        }

        return fault switch
        {
            FaultKind.ServerError => call.FailAsync(500, "server_error", "The server had an error."),
            FaultKind.Overloaded => call.FailAsync(503, "server_error", "The model is overloaded."),
            FaultKind.RateLimit => call.FailAsync(429, "rate_limit_exceeded", "Too many requests."),
            FaultKind.Quota => call.FailAsync(429, "insufficient_quota", "The account has no credit left."),
            FaultKind.BadKey => call.FailAsync(
                401,
                "invalid_api_key",
                $"This key is not valid: {call.Headers.GetValueOrDefault("Authorization")}"
            ),
            FaultKind.UnknownModel => call.FailAsync(404, "model_not_found", "There is no such model."),
            FaultKind.ContextOverflow => call.FailAsync(400, "context_length_exceeded", "The prompt is longer than the model's window."),
            FaultKind.ContentPolicy => call.FailAsync(400, "content_policy_violation", "The prompt breaks the content policy."),
            FaultKind.BadRequest => call.FailAsync(400, "invalid_request_error", "A parameter is not valid."),
            FaultKind.Hang or FaultKind.Drop => Task.Delay(Timeout.Infinite, call.Http.RequestAborted),
            _ when HttpMethods.IsGet(call.Http.Request.Method) => call.SendAsync(new { @object = "list", data = Array.Empty<int>() }),
            _ when behaviour.Strict is { } vendor && StrictVendor.Objection(vendor, call) is { } objection => call.FailAsync(
                vendor == Vendor.Mistral ? 422 : 400,
                "invalid_request_error",
                objection
            ),
            _ when call.Format.Vectors(call) is { } vectors => call.SendAsync(vectors),
            _ when call.Path.Contains("/images", StringComparison.Ordinal) => call.SendAsync(
                new { created = 0, data = new[] { new { b64_json = "c2ltdWxhdGVk" } } }
            ),
            _ => call.AnswerAsync(behaviour, fault),
        };
    }
}
