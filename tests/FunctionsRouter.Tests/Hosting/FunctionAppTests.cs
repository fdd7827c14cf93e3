using System.Diagnostics;
using System.Reflection;
using FunctionsRouter.Functions;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Hosting;

/// <summary>What the real Functions host would see, so that `frouter serve` cannot hide a fault.</summary>
public class FunctionAppTests
{
    private const string Project = "src/FunctionsRouter.Functions/FunctionsRouter.Functions.csproj";

    [Fact]
    public async Task The_published_app_has_every_function_its_extensions_and_no_local_settings()
    {
        using var app = new TempFolder();
        var configuration = typeof(FunctionAppTests).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        await DotnetAsync(Expect.Root, "publish", Project, "--no-build", "-c", configuration, "-p:PublishReadyToRun=false", "-o", app.Path);
        var metadata = JsonElement.Parse(File.ReadAllBytes(app["functions.metadata"]));
        var extensions = JsonElement.Parse(File.ReadAllBytes(app["host.json"])).Get("extensions");
        var triggers = metadata
            .Items()
            .SelectMany(function => function.Get("bindings").Items())
            .Where(binding => binding.Get("type").Is("httpTrigger"))
            .ToList();

        Assert.Equal(FunctionCatalog.All.Select(function => function.Name).Order(), metadata.Each("name").Order());
        Assert.Equal(
            FunctionCatalog.Http.Select(route => route.Route).Order(),
            triggers.Select(trigger => trigger.Get("route").Text()).Order()
        );
        Assert.All(triggers, trigger => Assert.Equal("Anonymous", trigger.Get("authLevel").Text()));
        Assert.Equal("", extensions.At("http.routePrefix").Text());
        Assert.Contains("DurableTask", File.ReadAllText(app["extensions.json"]));
        Assert.False(File.Exists(app["local.settings.json"]));

        // The engine takes any value here, but the host does not start with one outside this range.
        Assert.InRange(TimeSpan.Parse($"{extensions.At("durableTask.storageProvider.controlQueueVisibilityTimeout")}").TotalMinutes, 1, 60);
    }

    [Fact]
    public void No_route_is_reserved_or_overlaps_another_and_the_catch_all_comes_last()
    {
        var routes = FunctionCatalog.Http.ToList();
        Assert.Equal("{*path}", routes.MaxBy(route => route.Function.Name, StringComparer.OrdinalIgnoreCase).Route);
        Assert.DoesNotContain(
            routes,
            route =>
                route.Route.StartsWith("admin", StringComparison.OrdinalIgnoreCase)
                || route.Route.StartsWith("runtime", StringComparison.OrdinalIgnoreCase)
        );
        foreach (var (function, route, methods) in routes[..^1])
        {
            var path = "/" + System.Text.RegularExpressions.Regex.Replace(route, @"\{.*?\}", "x");
            var takers = routes[..^1]
                .Where(other =>
                    other.Methods.Intersect(methods).Any() && new TemplateMatcher(TemplateParser.Parse(other.Route), []).TryMatch(path, [])
                );
            Assert.Equal([function.Name], takers.Select(taker => taker.Function.Name));
        }
    }

    [Fact]
    public async Task The_settings_files_are_linked_into_the_folder_where_func_start_runs()
    {
        using var copy = new TempFolder();
        foreach (var file in new[] { Project, "Directory.Build.props", "host.json", "console/console.targets" })
        {
            Directory.CreateDirectory(Path.GetDirectoryName(copy[file])!);
            File.Copy(Path.Combine(Expect.Root, file), copy[file]);
        }

        copy.Write("local.settings.json", "{}");
        copy.Write("router.json", "{}");
        var items = JsonElement
            .Parse(await DotnetAsync(copy.Path, "msbuild", Project, "-getItem:None"))
            .At("Items.None")
            .Items()
            .Where(item => item.Get("CopyToOutputDirectory").Is("PreserveNewest"))
            .Select(item => $"{item.Get("Link")} {item.Get("CopyToPublishDirectory")}".Trim());
        Assert.Equal(["host.json", "router.json", "local.settings.json Never"], items);
    }

    [Fact]
    public async Task The_sample_settings_work_when_copied()
    {
        var values = new ConfigurationBuilder()
            .AddJsonFile(Path.Combine(Expect.Root, "local.settings.sample.json"))
            .Build()
            .GetSection("Values");
        Assert.Equal(
            ("dotnet-isolated", "UseDevelopmentStorage=true"),
            (values["FUNCTIONS_WORKER_RUNTIME"], values["AzureWebJobsStorage"])
        );

        // Only the storage is replaced, because the usual Azurite ports may be somebody else's.
        await using var app = RouterFixture.Build(
            TestStorage.NewAccount(),
            TimeProvider.System,
            [.. values.GetChildren().Where(value => value.Key != "AzureWebJobsStorage").Select(value => (value.Key, value.Value))]
        );
        await app.StartAsync();
        Assert.Contains("simulated", (await new Client(app.Urls.First(), values["ROUTER_ADMIN_KEY"]).RouteAsync())["answer"]);
        await app.StopAsync();
    }

    private static async Task<string> DotnetAsync(string folder, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo("dotnet", [.. arguments, "-nodeReuse:false"]) { WorkingDirectory = folder, RedirectStandardOutput = true }
        )!;
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output);
        return output;
    }
}
