using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.StoredData;

/// <summary>Each format-N.zip holds the settings, counters and a plain run of a released format. Every later release must open them all.</summary>
public class StoredDataTests
{
    private const string Config =
        "'classification': {'patterns': {'legal': ['tort']}}, 'cache': {'mode': 'cache_first'}, 'retry': {'max_retries': 0}";

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StorageFormat.Current)];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Stored_data_opens_whole_and_its_run_finishes(int format)
    {
        await using var fake = await Fake.StartAsync();
        await using var stored = await StorageSnapshot.OpenAsync($"format-{format}");
        await using var app = stored.BuildRouter();

        // The provider has a new port, which must be in place before the run wakes.
        await StorageSnapshot.MoveProvidersAsync(app, fake.Url);
        await app.StartAsync();
        var (admin, caller) = (new Client(app.Urls.First(), RouterProcess.AdminKey), new Client(app.Urls.First(), stored["key"]));

        Assert.Equal("legal", (await caller.ExplainAsync("a tort"))["query_classification.query_type"]);
        Assert.Contains("from 1 outcomes", (await caller.ExplainAsync("hello", "'strategy': 'learned'")).Text);
        Assert.True((await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal() >= stored.Facts.Get("spent_usd").GetDecimal());
        Assert.True((await admin.GetAsync("/v1/admin/stats?query_type=legal")).Json.At("total.requests").Number() >= 1);
        Assert.Equal(stored["request_id"], (await admin.GetAsync("/v1/admin/requests?query_type=legal"))["data.0.request_id"]);
        Assert.Equal("b:rate_limited b:success", (await caller.FinishedAsync(stored["run"])).Attempts);
        Assert.Equal(50_000, fake.Calls.Single().Prompt.Length);

        var token = caller with { Key = FirstReleaseToken(stored["key"], "['a']") };
        var path = $"/v1/admin/keys/{(await token.GetAsync("/v1/me")).Expect(200)["id"]}";
        var edited = (await admin.SendAsync("PATCH", path, "{'budget': {'usd': 6}}")).Expect(200);
        Assert.Equal(("fixture", "100"), (edited["name"], edited["limits.requests_per_minute"]));
        Assert.True(edited.Json.Get("spent_usd").GetDecimal() >= stored.Facts.Get("spent_usd").GetDecimal());
        (await admin.PostAsync($"{path}/rotate", "{'grace_seconds': 600}")).Expect(200);
        Assert.Equal(["auto", "a"], (await token.GetAsync("/v1/models")).Json.Get("data").Each("id"));
        await app.StopAsync();
    }

    [Fact]
    public async Task Data_of_a_later_format_is_left_alone()
    {
        await using var app = RouterFixture.Build(TestStorage.NewAccount(), TimeProvider.System);
        await app
            .Services.GetRequiredService<IStateStore>()
            .WriteAsync(new(StateTable.Settings, "format"), new { version = StorageFormat.Current + 1 });
        await app.StartAsync();

        var refused = await new Client(app.Urls.First(), RouterProcess.AdminKey).GetAsync("/v1/admin/keys");

        Assert.Contains("Upgrade the router", refused.Expect(503)["error.message"]);
        await app.StopAsync();
    }

    /// <summary>Run once by hand, when the format's number goes up.</summary>
    [Fact(Explicit = true)]
    public Task Record_the_current_format() => StorageSnapshot.RecordAsync($"format-{StorageFormat.Current}", UseAsync);

    // Tokens are not stored, so this repeats how the first release made them.
    private static string FirstReleaseToken(string key, string models)
    {
        var claims = TestJson.Quoted($"{{'key':'{key[4..16]}','expires':'2999-01-01T00:00:00+00:00','models':{models}}}");
        var payload = Base64Url.EncodeToString(Encoding.UTF8.GetBytes(claims));
        var secret = Encoding.ASCII.GetBytes(Digest.Of(RouterProcess.AdminKey, 64) + Digest.Of(key, 64));
        return $"frt_{payload}.{Base64Url.EncodeToString(HMACSHA256.HashData(secret, Encoding.ASCII.GetBytes(payload)))}";
    }

    private static async Task<object> UseAsync(Fake fake, Client admin)
    {
        await admin.SendAsync("PUT", "/v1/admin/config", fake.Config(Config));
        var caller = await admin.NewKeyAsync("{'name': 'fixture', 'limits': {'requests_per_minute': 100}, 'budget': {'usd': 5}}");
        var answer = await caller.RouteAsync(query: "a tort");
        await caller.PostAsync("/v1/feedback", new { request_id = answer["request_id"], score = 1 });
        fake.Fail("b", Cli.Simulation.FaultKind.RateLimit, retryAfter: 20);
        var run = await caller.SubmitAsync(new { model = "b", query = string.Concat(Enumerable.Repeat("word ", 10_000)) });
        await caller.RunWhenAsync(
            run,
            found => found["status"] == "waiting" && found.Json.Get("history").Each("event").Contains("waiting")
        );
        return new
        {
            caller.Key,
            run,
            request_id = answer["request_id"],
            spent_usd = answer.Json.Get("cost_usd"),
        };
    }
}
