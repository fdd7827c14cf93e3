using System.CommandLine;
using System.Globalization;
using Microsoft.Extensions.Hosting;

namespace FunctionsRouter.Cli.Simulation;

internal static class SimulateCommand
{
    public static Command Create()
    {
        var kinds = string.Join(", ", Enum.GetValues<FaultKind>().Select(Wire.Name));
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
        return new Command("simulate", "Runs a fake provider with faults on demand, to rehearse an outage.") { urls, faults }.Does(
            async parsed =>
            {
                var behaviours = (parsed.GetValue(faults) ?? []).Select(Read).ToList();
                if (behaviours.Select(behaviour => behaviour.Error).OfType<RouterError>().FirstOrDefault() is { } error)
                {
                    return error.In("--fault");
                }

                await using var provider = await FakeProvider.StartAsync(parsed.GetValue(urls)!, Random.Shared);
                behaviours.ForEach(read => provider.Set(read.TryGet(out var behaviour, out _) ? behaviour : new()));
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
        );
    }

    private static Result<Behaviour> Read(string text)
    {
        var (model, rest) = text.LastIndexOf('=') is var at and >= 0 ? (text[..at], text[(at + 1)..]) : (Behaviour.AnyModel, text);
        var parts = rest.Split(':', 2);
        var rate =
            parts.Length == 1 ? 1
            : double.TryParse(parts[1], CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number
            : -1;
        return ShapeReader.Read<Behaviour>(
            Wire.Element(
                new
                {
                    model,
                    fault = parts[0],
                    rate,
                }
            )
        );
    }
}
