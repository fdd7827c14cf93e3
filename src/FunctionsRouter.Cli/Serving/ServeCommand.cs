using System.CommandLine;
using System.Runtime.InteropServices;
using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace FunctionsRouter.Cli.Serving;

internal static class ServeCommand
{
    public static Command Create()
    {
        var config = LocalSettings.ConfigOption();
        var data = DataFolder.Option();
        var urls = new Option<string>("--urls")
        {
            Description = "Where to listen.",
            HelpName = "URL",
            DefaultValueFactory = _ => "http://127.0.0.1:7071",
        };
        var command = new Command("serve", "Runs the router on this machine.") { config, urls, data };
        return command.Does(parsed => ServeAsync(parsed.GetValue(config), parsed.GetValue(urls)!, new(parsed.GetValue(data)!)));
    }

    private static async Task<RouterError?> ServeAsync(string? configFile, string urls, DataFolder folder)
    {
        if (!LocalSettings.Read(configFile).TryGet(out var settings, out var error))
        {
            return error;
        }

        if (!(await LocalRouter.StartAsync(settings, urls, folder)).TryGet(out var router, out error))
        {
            return error;
        }

        await using (router)
        {
            // The host stops in order on SIGTERM and Ctrl+C, but not when its terminal closes.
            using var hangUp = PosixSignalRegistration.Create(
                PosixSignal.SIGHUP,
                signal =>
                {
                    signal.Cancel = true;
                    router.App.Lifetime.StopApplication();
                }
            );
            Welcome(router);
            await router.App.WaitForShutdownAsync();
            return null;
        }
    }

    private static void Welcome(LocalRouter router)
    {
        // A key that the user set is theirs to know, and is not printed.
        var key = router.MadeKey ?? $"${SettingNames.AdminKey}";
        Console.WriteLine($"FunctionsRouter is listening on {router.Url}\nConsole:   {router.Url}/console\nAdmin key: {key}\n");
        CheckCommand.PrintModels(router.App.Services.GetRequiredService<LiveConfig>().Current);
        Console.WriteLine(
            $$"""

            Try it:
              curl {{router.Url}}/v1/route -H "Authorization: Bearer {{key}}" -d '{"query": "Write a haiku about rain"}'

            """
        );
    }
}
