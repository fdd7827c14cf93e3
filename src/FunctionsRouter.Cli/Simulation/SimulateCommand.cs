using System.CommandLine;
using System.Globalization;
using Microsoft.Extensions.Hosting;

namespace FunctionsRouter.Cli.Simulation;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var kinds = string.Join(", ", Enum.GetValues<FaultKind>().Select(RouterJson.Name));
        var urls = new Option<string>("--urls")
        {
            Description = "Where to listen.",
            HelpName = "URL",
            DefaultValueFactory = _ => "http://127.0.0.1:7072",
        };
        var faults = new Option<string[]>("--fault")
        {
            Description = $"A fault to start with; may be repeated. Kinds: {kinds}.",
            HelpName = "[MODEL=]KIND[:RATE]",
        };
        var command = new Command("simulate", "Runs a fake provider with faults on demand, to rehearse an outage.") { urls, faults };
        return command.Does(parsed => SimulateAsync(parsed.GetValue(urls)!, parsed.GetValue(faults) ?? []));
    }

    private static async Task<RouterError?> SimulateAsync(string urls, string[] faults)
    {
        var behaviours = new List<Behaviour>();
        foreach (var fault in faults)
        {
            if (!Read(fault).TryGet(out var behaviour, out var error))
            {
                return error.In("--fault");
            }

            behaviours.Add(behaviour);
        }

        await using var provider = await FakeProvider.StartAsync(urls, Random.Shared);
        behaviours.ForEach(provider.Set);
        Console.WriteLine(
            $$"""
            A fake provider is listening on {{provider.Url}}. It answers for any model name.
            Configure it as {"kind": "openai", "base_url": "{{provider.Url}}/v1"}, and break a model while it runs:
              curl {{provider.Url}}/faults -d '{"model": "a", "fault": "rate_limit", "retry_after_seconds": 20}'
            """
        );
        await provider.App.WaitForShutdownAsync();
        return null;
    }

    private static Result<Behaviour> Read(string text)
    {
        var at = text.LastIndexOf('=');
        var model = at < 0 ? Behaviour.AnyModel : text[..at];
        var parts = text[(at + 1)..].Split(':', 2);
        // A rate that is no number is put out of range, for the reader to refuse.
        var rate =
            parts.Length == 1 ? 1
            : double.TryParse(parts[1], CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number
            : -1;
        var behaviour = new
        {
            model,
            fault = parts[0],
            rate,
        };
        return ShapeReader.Read<Behaviour>(RouterJson.Element(behaviour));
    }
}
