using System.IO.Compression;
using FunctionsRouter.Cli.Serving;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.StoredData;

/// <summary>Each format-N.zip is the Azurite folder of a released format. They are never made again: every later release must open them all.</summary>
public class StoredDataTests
{
    private const string Account = "fixture";
    private const string Config =
        "'classification': {'patterns': {'legal': ['tort']}}, 'cache': {'mode': 'cache_first'}, 'retry': {'max_retries': 0}";

    private static readonly string Folder = Path.Combine(Expect.Root, "tests", "FunctionsRouter.Tests", "StoredData");

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StorageFormat.Current)];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Stored_data_opens_whole_and_its_run_finishes(int format)
    {
        using var data = new TempFolder();
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Folder, $"format-{format}.zip"), data.Path);
        var (facts, clock) = (JsonElement.Parse(File.ReadAllBytes(data["facts.json"])), new ShiftedClock());
        clock.Advance(facts.Get("at").GetDateTimeOffset() - clock.GetUtcNow());

        // Azurite keeps the folder of its blobs as a full path.
        Array.ForEach(
            Directory.GetFiles(data.Path, "__azurite*.json"),
            file => File.WriteAllText(file, File.ReadAllText(file).Replace("FOLDER", Wire.Serialize(data.Path)[1..^1]))
        );
        await using var fake = await Fake.StartAsync();
        await using var azurite = await StartAzuriteAsync(data);
        await using var app = RouterFixture.Build(azurite.ConnectionString(Account), clock);

        // The provider has a new port, which must be in place before the run wakes.
        await app
            .Services.GetRequiredService<LiveConfig>()
            .ChangeAsync(
                null,
                config =>
                    config with
                    {
                        Providers = config.Providers.ToDictionary(
                            entry => entry.Key,
                            entry => entry.Value with { BaseUrl = $"{fake.Url}/v1" }
                        ),
                    }
            );
        await app.StartAsync();
        var (admin, caller) = (new Client(app.Urls.First(), RouterProcess.AdminKey), new Client(app.Urls.First(), facts.Get("key").Text()));

        Assert.Equal("legal", (await caller.ExplainAsync("a tort"))["query_classification.query_type"]);
        Assert.Contains("from 1 outcomes", (await caller.ExplainAsync("hello", "'strategy': 'learned'")).Text);
        Assert.True((await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal() >= facts.Get("spent_usd").GetDecimal());
        Assert.NotEqual("0", (await admin.GetAsync("/v1/admin/stats"))["total.requests"]);
        Assert.Equal(facts.Get("request_id").Text(), (await admin.GetAsync("/v1/admin/requests?query_type=legal"))["data.0.request_id"]);
        Assert.Equal("b:rate_limited b:success", (await caller.FinishedAsync(facts.Get("run").Text()!)).Attempts);
        Assert.Equal(50_000, fake.Calls.Single().Prompt.Length);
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
        Assert.Contains(
            "Upgrade the router",
            (await new Client(app.Urls.First(), RouterProcess.AdminKey).GetAsync("/v1/admin/keys")).Expect(503)["error.message"]
        );
        await app.StopAsync();
    }

    /// <summary>Run once by hand, when the format's number goes up.</summary>
    [Fact(Explicit = true)]
    public async Task Record_the_current_format()
    {
        using var data = new TempFolder();
        await using (var fake = await Fake.StartAsync())
        await using (var azurite = await StartAzuriteAsync(data))
        await using (var app = RouterFixture.Build(azurite.ConnectionString(Account), TimeProvider.System))
        {
            await app.StartAsync();
            var admin = new Client(app.Urls.First(), RouterProcess.AdminKey);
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
            await app.StopAsync();
            data.Write(
                "facts.json",
                Wire.Serialize(
                    new
                    {
                        at = DateTimeOffset.UtcNow,
                        caller.Key,
                        run,
                        request_id = answer["request_id"],
                        spent_usd = answer.Json.Get("cost_usd"),
                    }
                )
            );
        }

        Array.ForEach(
            Directory.GetFiles(data.Path, "__azurite*.json"),
            file => File.WriteAllText(file, File.ReadAllText(file).Replace(data.Path, "FOLDER"))
        );
        await ZipFile.CreateFromDirectoryAsync(data.Path, Path.Combine(Folder, $"format-{StorageFormat.Current}.zip"));
    }

    private static async Task<Azurite> StartAzuriteAsync(TempFolder data) =>
        (await Azurite.StartAsync(data.Path, [Account], TestStorage.Key)).TryGet(out var azurite, out var error)
            ? azurite
            : throw new InvalidOperationException(error.Message);
}
