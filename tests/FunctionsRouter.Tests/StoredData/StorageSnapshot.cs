using System.IO.Compression;
using FunctionsRouter.Cli.Serving;
using FunctionsRouter.Core.Configuration;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.StoredData;

/// <summary>An Azurite folder in a zip, with the facts that a test needs to find its way in it. One is never recorded again.</summary>
internal sealed class StorageSnapshot(TempFolder data, Azurite azurite) : IAsyncDisposable
{
    private const string Account = "fixture";
    private const string FactsFile = "facts.json";

    // Azurite keeps the folder of its blobs as a full path.
    private const string Placeholder = "FOLDER";

    private static readonly string Folder = Path.Combine(Expect.Root, "tests", "FunctionsRouter.Tests", "StoredData");

    public JsonElement Facts { get; } = JsonElement.Parse(File.ReadAllBytes(data[FactsFile]));

    public string this[string fact] => Facts.Get(fact).ToString();

    public static async Task<StorageSnapshot> OpenAsync(string name)
    {
        var data = new TempFolder();
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Folder, $"{name}.zip"), data.Path);
        ReplaceFolder(data, Placeholder, RouterJson.Serialize(data.Path)[1..^1]);
        return new(data, await StartAzuriteAsync(data));
    }

    /// <param name="use">Fills the storage through the router, and gives the facts.</param>
    public static async Task RecordAsync(string name, Func<Fake, Client, Task<object>> use)
    {
        using var data = new TempFolder();
        await using var fake = await Fake.StartAsync();
        var azurite = await StartAzuriteAsync(data);
        await using var app = RouterFixture.Build(azurite.ConnectionString(Account), TimeProvider.System);

        // Storage ends before the calls in flight do, so that they stay unfinished in it.
        await using (azurite)
        {
            await app.StartAsync();
            var facts = RouterJson.Element(await use(fake, new(app.Urls.First(), RouterProcess.AdminKey))).Editable();
            await app.StopAsync();
            facts["at"] = DateTimeOffset.UtcNow;
            data.Write(FactsFile, facts.ToJsonString());
        }

        ReplaceFolder(data, data.Path, Placeholder);
        await ZipFile.CreateFromDirectoryAsync(data.Path, Path.Combine(Folder, $"{name}.zip"));
    }

    /// <summary>A router on this storage, not yet started, whose clock stands where the recording ended.</summary>
    public WebApplication BuildRouter()
    {
        var clock = new ShiftedClock();
        clock.Advance(Facts.Get("at").GetDateTimeOffset() - clock.GetUtcNow());
        return RouterFixture.Build(azurite.ConnectionString(Account), clock);
    }

    /// <summary>Points the stored providers and tools at <paramref name="url"/>, and gives the address that they had.</summary>
    public static async Task<string> MoveProvidersAsync(WebApplication app, string url)
    {
        var before = "";
        await app
            .Services.GetRequiredService<LiveConfig>()
            .ChangeAsync(
                null,
                config =>
                {
                    before = new Uri(config.Providers.Values.First().BaseUrl!).GetLeftPart(UriPartial.Authority);
                    return RouterJson.Deserialize<RouterConfig>(RouterJson.Serialize(config).Replace(before, url));
                }
            );
        return before;
    }

    public async ValueTask DisposeAsync()
    {
        await azurite.DisposeAsync();
        data.Dispose();
    }

    private static void ReplaceFolder(TempFolder data, string from, string to) =>
        Array.ForEach(
            Directory.GetFiles(data.Path, "__azurite*.json"),
            file => File.WriteAllText(file, File.ReadAllText(file).Replace(from, to))
        );

    private static async Task<Azurite> StartAzuriteAsync(TempFolder data) =>
        (await Azurite.StartAsync(data.Path, [Account], TestStorage.Key)).TryGet(out var azurite, out var error)
            ? azurite
            : throw new InvalidOperationException(error.Message);
}
