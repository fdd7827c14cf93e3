using System.Diagnostics;

namespace FunctionsRouter.Tests.Instances;

/// <summary>A terminal and systemd signal the whole process group, which holds the router's own Azurite too.</summary>
public class SignalTests
{
    private static readonly string[] Serve = ["serve", "--urls", "http://127.0.0.1:0"];
    private static readonly string[] InOwnGroup = ["setsid", "env", "--default-signal", "dotnet"];

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    [InlineData("HUP")]
    public async Task Storage_stops_last_so_the_totals_are_whole(string signal)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs setsid.");
        using var folder = new TempFolder();
        await using var fake = await Fake.StartAsync();
        folder.Write("router.json", fake.Config().ToJsonString());
        (string, string)[] settings = [("ROUTER_ADMIN_KEY", RouterProcess.AdminKey), (Fake.KeySetting, Fake.Key)];
        await using var first = await new RouterProcess(InOwnGroup, folder.Path, Serve, settings).ListeningAsync();
        var azurite = File.ReadAllText(folder[".frouter/azurite/pid"]);

        // These requests end only once the router has stopped listening, by when a signal would have ended Azurite.
        var gate = fake.Hold("a");
        var requests = Enumerable.Range(0, 40).Select(_ => first.Admin.RouteAsync()).ToList();
        await Eventually.TrueAsync(() => fake.Count("a") == 40);
        using var kill = Process.Start("kill", [$"-{signal}", "--", $"-{first.Process.Id}"]);
        await Eventually.GetAsync(() => Record.ExceptionAsync(() => first.Admin.GetAsync("/health")).AsTask(), error => error is not null);
        gate.SetResult();
        Assert.All(await Task.WhenAll(requests), answer => answer.Expect(200));
        await Eventually.TrueAsync(() => first.Process.HasExited);
        Assert.Equal((0, false), (first.Process.ExitCode, Directory.Exists($"/proc/{azurite}")));

        await using var second = await new RouterProcess(folder.Path, Serve, settings).ListeningAsync();
        Assert.Equal("40", (await second.Admin.GetAsync("/v1/admin/stats"))["total.requests"]);

        // Nor does it outlive a router that is killed.
        await second.KillAsync();
        await Eventually.TrueAsync(() => !File.Exists(folder[".frouter/azurite/pid"]));
    }
}
