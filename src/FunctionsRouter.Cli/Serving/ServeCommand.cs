using System.CommandLine;
using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace FunctionsRouter.Cli.Serving;

internal static class ServeCommand
{
    public static Command Create()
    {
        var (config, data) = (LocalSettings.ConfigOption(), DataFolder.Option());
        var urls = new Option<string>("--urls")
        {
            Description = "Where to listen.",
            HelpName = "URL",
            DefaultValueFactory = _ => "http://127.0.0.1:7071",
        };
        return new Command("serve", "Runs the router on this machine.") { config, urls, data }.Does(async parsed =>
        {
            if (
                !LocalSettings.Read(parsed.GetValue(config)).TryGet(out var settings, out var error)
                || !(await LocalRouter.StartAsync(settings, parsed.GetValue(urls)!, new(parsed.GetValue(data)!))).TryGet(
                    out var router,
                    out error
                )
            )
            {
                return error;
            }

            await using (router)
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
                await router.App.WaitForShutdownAsync();
                return null;
            }
        });
    }
}
