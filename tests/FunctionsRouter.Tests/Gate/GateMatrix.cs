using FunctionsRouter.Cli.Simulation;
using FunctionsRouter.Core.Caching;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Tests.Runs;

namespace FunctionsRouter.Tests.Gate;

/// <summary>
/// Every path against every guard. Each kind of request has a dear remote model, `far`, which is preferred, and a cheap local one, `near`.
/// A new path is a row in <see cref="RequestPath"/>, and a new guard is a test here. A cell that cannot apply is listed, with its reason.
/// </summary>
public abstract class GateMatrix(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Blocker = "blocker";

    private static readonly Dictionary<(string Path, string Guard), string> Exempt = new()
    {
        [("hand-off", "deadline")] = "Its timeout_ms is for the wait, and the run has a deadline of its own.",
        [("hand-off", "concurrency")] = "It is refused at the door as an inline request, and waits as a run.",
        [("cache renewal", "cancellation")] = "It is meant to outlast its caller.",
        [("cache renewal", "cache mode")] = "It exists only under stale_while_revalidate.",
        [("explain", "force_provider")] = "A request that forces a provider is not classified, and explain makes no other call.",
        [("explain", "deadline")] = "It makes one call, and none after it that could be stopped.",
        [("explain", "expiry")] = "It makes one call, and none after it that could be stopped.",
        [("explain", "revocation")] = "It makes one call, and none after it that could be stopped.",
        [("reduction step of a run", "cancellation")] = "Each piece is an activity of one call, stopped by the same check as a run's.",
        [("cache renewal", "privacy: refuse")] = "The request is refused before the cache is read, so there is nothing to renew.",
        [("part of a schema in a run", "cancellation")] = "Each part is an activity of one call, stopped by the same check as a run's.",
        [("exploration in a run", "cancellation")] = "Each turn is an activity of one call, stopped by the same check as a run's.",
        [("explain", "cache mode")] = "It gives no answer, and so never uses the response cache.",
    };

    private static readonly Dictionary<string, Func<GateMatrix, Task>> Guards = new()
    {
        ["none"] = cell => cell.GoesFarAsync(),
        ["the key's models"] = cell => cell.StaysNearAsync(key: $"'models': ['near{cell._id}', 'near-e{cell._id}', 'near-i{cell._id}']"),
        ["local_only"] = cell => cell.StaysNearAsync(options: "'local_only': true"),
        ["force_provider"] = cell => cell.StaysNearAsync(options: "'force_provider': 'home'"),
        ["max_cost_usd"] = cell => cell.StaysNearAsync(options: "'max_cost_usd': 0.5"),
        ["budget"] = cell => cell.StopsOnceUsedUpAsync("'budget': {'usd': 1000000}", "budget_exceeded"),
        ["tokens a minute"] = cell => cell.StopsOnceUsedUpAsync("'limits': {'tokens_per_minute': 100000}", "rate_limit_exceeded"),
        ["requests a minute"] = cell => cell.CountsRequestsAsync(),
        ["concurrency"] = cell => cell.NeedsAPlaceAsync(),
        ["the model's limit"] = cell => cell.SparesALimitedModelAsync(),
        ["the user's budget"] = cell => cell.AsUser().StopsOnceUsedUpAsync("'per_user': {'budget': {'usd': 1000000}}", "budget_exceeded"),
        ["the user's tokens a minute"] = cell =>
            cell.AsUser(byToken: true).StopsOnceUsedUpAsync("'per_user': {'limits': {'tokens_per_minute': 100000}}", "rate_limit_exceeded"),
        ["privacy: local_only"] = cell => cell.WithAnAddress().StaysNearAsync(key: "'privacy': {'action': 'local_only'}"),
        ["privacy: mask"] = cell => cell.WithAnAddress().MasksAsync(),
        ["privacy: refuse"] = cell => cell.WithAnAddress().RefusesPrivateValuesAsync(),
        ["deadline"] = cell => cell.EndsInTimeAsync(),
        ["revocation"] = cell => cell.EndsWithItsKeyAsync(),
        ["expiry"] = cell => cell.EndsWhenItsKeyExpiresAsync(),
        ["cancellation"] = cell => cell._path.FirstStep is null ? cell.EndsWhenTheCallerLeavesAsync() : cell.EndsWhenCancelledAsync(),
        ["cache mode"] = cell => cell.CallsNothingUnderCacheOnlyAsync(),
    };

    // A model's limits are counted by its id, so each cell has ids of its own.
    private readonly string _id = $"{Guid.NewGuid():N}"[..8];
    private RequestPath _path = null!;
    private Client _caller = null!;
    private string _options = "";
    private int _earlierCalls;
    private bool _hasToken;
    private Func<FakeCall, Task<bool>> _intercept = _ => Task.FromResult(false);

    private List<FakeCall> Calls => [.. Fake.Calls.Skip(_earlierCalls).Where(call => call.Model != Blocker)];

    // A stale answer and an explanation succeed without one.
    private bool NeedsNoCall => _path.Renews || _path.Route.EndsWith("explain", StringComparison.Ordinal);

    private bool IsResponse => _path.Route == "/v1/responses";

    private List<FakeCall> OwnCalls => Calls.FindAll(IsOwn);

    private protected static TheoryData<string, string> Cells(bool ofRuns) =>
        [
            .. from path in RequestPath.All
            from guard in Guards.Keys
            where path.Value.FirstStep is not null == ofRuns && !Exempt.ContainsKey((path.Key, guard))
            select (path.Key, guard),
        ];

    private protected Task CheckAsync(string path, string guard)
    {
        _path = RequestPath.All[path];
        return Guards[guard](this);
    }

    private GateMatrix AsUser(bool byToken = false)
    {
        var field = _path.Route == "/v1/messages" ? "'metadata': {'user_id': 'ann'}" : "'user': 'ann'";
        (_hasToken, _path) = (byToken, byToken ? _path : _path with { Body = $"{field}, {_path.Body}" });
        return this;
    }

    // In a long prompt it stands in one piece, and the others hold nothing private.
    private GateMatrix WithAnAddress()
    {
        _path = _path with
        {
            Body = _path
                .Body.Replace("'hello", "'ann@example.org hello")
                .Replace(_path.Explores ? "word1499." : "word700.", "ann@example.org"),
        };
        return this;
    }

    private async Task MasksAsync()
    {
        await ArrangeAsync(more: "'privacy': {'action': 'mask'}");
        Assert.Equal("", await AskAsync());
        Assert.All(Calls, call => Assert.DoesNotContain("example.org", $"{call.Body}"));
        Assert.Contains(OwnCalls, call => $"{call.Body}".Contains("[EMAIL_", StringComparison.Ordinal));
    }

    private async Task RefusesPrivateValuesAsync()
    {
        await ArrangeAsync("'privacy': {'action': 'refuse'}");
        Assert.Equal("privacy_refused", await AskAsync());
        Assert.Empty(Calls);
    }

    private async Task GoesFarAsync()
    {
        await ArrangeAsync();
        Assert.Equal("", await AskAsync());
        Assert.NotEmpty(OwnCalls);
        Assert.All(OwnCalls, call => Assert.StartsWith("far", call.Model));
    }

    private async Task StaysNearAsync(string key = "", string options = "")
    {
        await ArrangeAsync(key, options);
        Assert.Equal("", await AskAsync());
        Assert.All(Calls, call => Assert.StartsWith("near", call.Model));

        // The one classifier model is far, and so is the cache's embedding model. The router does without them.
        Assert.Equal(_path.Classifies || _path.Embeds, OwnCalls.Count == 0);
    }

    private async Task StopsOnceUsedUpAsync(string key, string code)
    {
        await ArrangeAsync(key, _path.FirstStep is null ? "" : "'timeout_ms': 20000", "'runs': {'deadline_ms': 20000}");
        Fake.Script(Blocker, call => call.SendAsync(call.Format.Whole("x", input: 9_000_000, output: 1)));
        (await _caller.RouteAsync($"'model': '{Blocker}{_id}'{(_path.Body.Contains("'ann'") ? ", 'user': 'ann'" : "")}")).Expect(200);

        Assert.Equal(NeedsNoCall ? "" : code, await AskAsync());
        Assert.Empty(Calls);
    }

    private async Task CountsRequestsAsync()
    {
        await ArrangeAsync("'limits': {'requests_per_minute': 4}", more: "'runs': {'deadline_ms': 20000}");
        for (var left = _path.Renews ? 3 : 4; left >= _path.Requests; left--)
        {
            (await _caller.PostAsync("/v1/documents", "text")).Expect(201);
        }

        Assert.Equal("rate_limit_exceeded", await AskAsync());
        Assert.Empty(OwnCalls);
    }

    private async Task NeedsAPlaceAsync()
    {
        await ArrangeAsync("'limits': {'concurrency': 1}", more: "'runs': {'deadline_ms': 1000}");
        var gate = Fake.Hold(Blocker);
        var blocking = _caller.RouteAsync($"'model': '{Blocker}{_id}'");
        await Eventually.TrueAsync(() => Fake.Count(Blocker) == 1);

        Assert.Equal("rate_limit_exceeded", await AskAsync());
        Assert.Empty(Calls);
        gate.SetResult();
        await blocking;
    }

    private async Task SparesALimitedModelAsync()
    {
        await ArrangeAsync(farModel: ", 'limits': {'tokens_per_minute': 1}");
        Assert.Equal("", await AskAsync());
        Assert.All(Calls, call => Assert.StartsWith("near", call.Model));
        Assert.Equal(_path.Classifies || _path.Embeds, OwnCalls.Count == 0);
    }

    private async Task EndsInTimeAsync()
    {
        var late = TimeSpan.FromSeconds(150);
        await ArrangeAsync(options: "'timeout_ms': 100000", more: "'timeouts': {'attempt_ms': 900000}");
        try
        {
            await FailWithNoCallAfterAsync("timeout|all_models_failed", async () => Clock.Advance(late));
        }
        finally
        {
            // Durable's own clock is the real one, which the next run must agree with.
            Clock.Advance(-late);
        }
    }

    private async Task EndsWithItsKeyAsync()
    {
        await ArrangeAsync();
        var id = (await _caller.GetAsync("/v1/me"))["id"];
        await FailWithNoCallAfterAsync(
            "invalid_api_key",
            async () => Assert.InRange((await Admin.SendAsync("DELETE", $"/v1/admin/keys/{id}")).Status, 200, 204)
        );
    }

    private async Task EndsWhenItsKeyExpiresAsync()
    {
        await ArrangeAsync();
        var id = (await _caller.GetAsync("/v1/me"))["id"];
        var life = TimeSpan.FromSeconds(1);
        Clock.Advance(-life);
        await FailWithNoCallAfterAsync(
            "invalid_api_key",
            async () =>
            {
                (await Admin.SendAsync("PATCH", $"/v1/admin/keys/{id}", new { expires_at = Clock.GetUtcNow() + life })).Expect(200);
                Clock.Advance(life);
            }
        );
    }

    private async Task EndsWhenTheCallerLeavesAsync()
    {
        await ArrangeAsync("'limits': {'concurrency': 1}");
        HoldAndFail(IsOwn);
        using var hangUp = new CancellationTokenSource();
        var asking = SendAsync(hangUp.Token);
        await Eventually.TrueAsync(() => OwnCalls.Count == 1);
        await hangUp.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => asking);

        // The key's one place is free again only when the request is over.
        await Eventually.GetAsync(() => _caller.RouteAsync($"'model': '{Blocker}{_id}'"), answer => answer.Status == 200);
        Assert.Equal((1, true), (OwnCalls.Count, IsOwn(Calls[^1])));
    }

    // The classifier's call is held, so that the activity is past every other check and about to make its next call.
    private async Task EndsWhenCancelledAsync()
    {
        _path = _path with { Classifies = true };
        await ArrangeAsync();
        var held = HoldAndFail(_ => true);
        var started = (await SendAsync()).Expect(IsResponse ? 200 : 202)["id"];
        var id = (await _caller.GetAsync("/v1/runs"))["data.0.id"];
        await Eventually.TrueAsync(() => Calls.Count == 1);

        (await _caller.PostAsync($"/v1/{(IsResponse ? "responses" : "runs")}/{started}/cancel")).Expect(200);
        held.SetResult();

        var registry = Service<RunRegistry>();
        var steps = registry.StoreOf((await registry.FindAsync(id))!.Value);
        await Eventually.GetAsync(() => steps.ReadAsync<AttemptReport>($"attempt/{_path.FirstStep}/0"), report => report is not null);
        Assert.Equal(("cancelled", 1), ((await Admin.FinishedAsync(id))["status"], Calls.Count));
    }

    private async Task CallsNothingUnderCacheOnlyAsync()
    {
        await ArrangeAsync(options: "'cache': {'mode': 'cache_only'}");
        Assert.Equal("cache_miss", await AskAsync());
        Assert.Empty(Calls);
    }

    /// <summary>The path's first call is held while the guard trips, and then fails, so that another would follow.</summary>
    private async Task FailWithNoCallAfterAsync(string code, Func<Task> trip)
    {
        var held = HoldAndFail(IsOwn);
        var asking = AskAsync();
        await Eventually.TrueAsync(() => OwnCalls.Count > 0);
        await trip();
        held.SetResult();

        Assert.Matches(NeedsNoCall || _path.IsOptional ? "^$" : code, await asking);

        // The pieces of a reduction run side by side, so several may have begun. None is tried twice.
        Assert.All(OwnCalls.CountBy(call => call.Prompt + call.Body.Get("response_format")), prompt => Assert.Equal(1, prompt.Value));
        Assert.True(IsOwn(Calls[^1]));
    }

    private TaskCompletionSource HoldAndFail(Func<FakeCall, bool> applies)
    {
        var held = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _intercept = async call =>
        {
            if (applies(call))
            {
                await held.Task.WaitAsync(call.Http.RequestAborted);
                await call.FailAsync(500, "server_error", "The server had an error.");
            }

            return applies(call);
        };
        return held;
    }

    private bool IsOwn(FakeCall call) =>
        _path.Embeds
            ? call.Path.EndsWith("/embeddings", StringComparison.Ordinal)
            : call.Prompt.Contains(_path.Marker, StringComparison.Ordinal);

    private async Task ArrangeAsync(string key = "", string options = "", string more = "", string farModel = "")
    {
        var far = $"'provider': 'away', 'priority': 9, 'input_price': 1000000, 'output_price': 1{farModel}";
        const string Near = "'provider': 'home', 'input_price': 1, 'output_price': 1";
        string Model(string name, string fields) => $"{{'id': '{name}{_id}', 'model': '{name}', {fields}}}";
        var chat = _path.Pool is null ? "'context_window': 2000" : $"'context_window': 2000, 'pool': '{_path.Pool}'";
        string[] models =
        [
            Model("far", $"{far}, {chat}"),
            Model("near", $"{Near}, {chat}"),
            Model("far-e", $"{far}, 'kind': 'embedding', 'catalog_model': 'vectors'"),
            Model("near-e", $"{Near}, 'kind': 'embedding', 'catalog_model': 'vectors'"),
            Model("far-i", $"{far}, 'kind': 'image'"),
            Model("near-i", $"{Near}, 'kind': 'image'"),
            Model(Blocker, "'provider': 'away', 'priority': 0, 'input_price': 1000000, 'output_price': 1, 'context_window': 100"),
        ];
        if (_path.Embeds)
        {
            more = string.Join(
                ", ",
                new[] { more, $"'cache': {{'similarity': {{'model': 'far-e{_id}', 'timeout_ms': 900000}}}}" }.Except([""])
            );
            options = options.Contains("'cache'")
                ? options
                : string.Join(", ", new[] { options, "'cache': {'mode': 'cache_first'}" }.Except([""]));
        }

        await ConfigureAsync(
            $$"""
            'providers': {'away': { {{_path.Provider}} }, 'home': { {{_path.Provider}}, 'local': true} },
            'models': [{{string.Join(", ", models)}}], 'routing': {'top_k': 2}, 'routes': {'any': {} }, 'circuit': {'failure_threshold': 1000},
            {{(_path.Classifies ? $"'classification': {{'method': 'llm', 'model': 'far{_id}', 'timeout_ms': 900000}}," : "")}} {{(
                more.Length > 0 ? more : "'cors': {}"
            )}}
            """
        );
        Fake.Script(Behaviour.AnyModel, AnswerAsync);
        _caller = await Admin.NewKeyAsync($"{{{key}}}");
        _caller = _hasToken ? _caller with { Key = (await _caller.PostAsync("/v1/tokens", "{'user': 'bob'}"))["token"] } : _caller;
        _options = options;
        if (_path.Renews)
        {
            _options = string.Join(", ", new[] { options, "'cache': {'mode': 'stale_while_revalidate', 'ttl_seconds': 1}" }.Except([""]));
            (await SendAsync()).Expect(200);
            Clock.Advance(TimeSpan.FromSeconds(2));
            _earlierCalls = Fake.Calls.Count;
        }
    }

    private async Task AnswerAsync(FakeCall call)
    {
        if (call.Model != Blocker && await _intercept(call))
        {
            return;
        }

        await (
            call.Path.EndsWith("/embeddings", StringComparison.Ordinal) || call.Path.EndsWith("/generations", StringComparison.Ordinal)
                ? call.SendAsync(TestJson.Quoted("{'data': [{'index': 0, 'embedding': [1], 'b64_json': 'eA=='}]}"))
            : call.Body.Get("tools").Exists() ? McpTools.Model(["think {'thought': 'Hm.'}"])(call)
            : call.AnswerAsync("""{"query_type": "general", "pass": true}""")
        );
    }

    private Task<HttpAnswer> SendAsync(CancellationToken cancellation = default) =>
        _caller.With("Prefer", _path.Prefer).PostAsync(_path.Route, $"{{{_path.Body.Replace("OPTIONS", _options)}}}", cancellation);

    /// <summary>Gives the error's code, or nothing after an answer, once all of the request's work has ended.</summary>
    private async Task<string> AskAsync()
    {
        var answer = await SendAsync();
        await Eventually.TrueAsync(() => !_path.Renews || Service<ResponseCache>().RenewalsUnderWay == 0);
        if (IsResponse && answer["status"] == "queued")
        {
            // A revoked key cannot read its response, so the outcome is taken from the run.
            return (await Admin.FinishedAsync((await Admin.GetAsync("/v1/runs"))["data.0.id"]))["error.code"];
        }

        if (answer.Status != 202)
        {
            return answer.Json.Exists() ? answer["error.code"] : answer.Events[IsResponse ? ^2 : ^1].At("error.code").ToString();
        }

        var run = await Admin.FinishedAsync(answer["id"]);
        return run["kind"] == "batch" ? (await Admin.GetAsync($"/v1/runs/{answer["id"]}/results"))["data.0.error.code"] : run["error.code"];
    }
}

public class RequestMatrix(RouterFixture fixture) : GateMatrix(fixture)
{
    public static TheoryData<string, string> All => Cells(ofRuns: false);

    [Theory, MemberData(nameof(All))]
    public Task The_guard_holds_on_the_path(string path, string guard) => CheckAsync(path, guard);
}

public class RunMatrix(RouterFixture fixture) : GateMatrix(fixture)
{
    public static TheoryData<string, string> All => Cells(ofRuns: true);

    [Theory, MemberData(nameof(All))]
    public Task The_guard_holds_on_the_path(string path, string guard) => CheckAsync(path, guard);
}
