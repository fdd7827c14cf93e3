using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Tests.Catalog;

public class CatalogCommandTests
{
    [Fact]
    public async Task An_import_reaches_running_and_later_instances_and_check_warns_from_it()
    {
        using var folder = new TempFolder();
        await using var fake = await Fake.StartAsync();
        var storage = TestStorage.NewAccount();
        var config = fake.Config(
            "'models': [{'id': 'old'}, {'id': 'gone'}, {'id': 'own', 'model': 'old', 'input_price': 1, 'output_price': 1}]"
        );
        folder.Write("router.json", config.ToJsonString());
        var today = DateTime.UtcNow;
        folder.Write(
            "prices.json",
            TestJson.Quoted(
                $$$"""
                {'as_of': '{{{today.AddDays(
                    -92
                ):yyyy-MM-dd}}}', 'models': [{'vendor': 'openai', 'model': 'old', 'prices': {'input': 7, 'output': 7}},
                 {'vendor': 'openai', 'model': 'gone', 'prices': {'input': 1, 'output': 1}, 'as_of': '{{{today.AddDays(
                    -88
                ):yyyy-MM-dd}}}', 'retires_on': '2020-01-02'}]}
                """
            )
        );
        await using var running = await Instance.StartAsync(storage);
        await running.ConfigureAsync(config);
        Assert.Equal("", (await running.Admin.RouteAsync("'model': 'old'")).Expect(200)["cost_usd"]);

        var imported = await RouterProcess.RunAsync(folder.Path, "catalog import prices.json", (SettingNames.Storage, storage));
        Assert.True(
            imported.ExitCode == 0 && imported.Output.Contains("prices.input: none -> 7", StringComparison.Ordinal),
            imported.Output
        );
        await Eventually.GetAsync(() => running.Admin.RouteAsync("'model': 'old'"), answer => answer["cost_usd"] != "");
        await using var later = await Instance.StartAsync(storage);
        Assert.True((await later.Admin.RouteAsync("'model': 'old'")).Json.Get("cost_usd").Number() > 0);

        var (exitCode, output) = await RouterProcess.RunAsync(
            folder.Path,
            $"check --url {later.Admin.Url}",
            (SettingNames.AdminKey, RouterProcess.AdminKey)
        );
        Assert.Equal(0, exitCode);
        Assert.Contains("Warning: gone: gone was retired by openai on 2020-01-02.", output);
        Assert.StartsWith(
            "Warning: The prices of old are from",
            Assert.Single(output.Split('\n'), line => line.Contains("90 days", StringComparison.Ordinal))
        );
    }
}
