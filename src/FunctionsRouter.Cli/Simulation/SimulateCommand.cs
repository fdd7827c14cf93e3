using System.CommandLine;
using System.Globalization;
using FunctionsRouter.Cli.Simulation.Strict;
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
        var strict = new Option<string[]>("--strict")
        {
            Description =
                $"Refuses what a vendor would; may be repeated. Vendors: {string.Join(", ", Enum.GetValues<Vendor>().Select(RouterJson.Name))}.",
            HelpName = "[MODEL=]VENDOR",
        };
        var command = new Command("simulate", "Runs a fake provider with faults on demand, to rehearse an outage.")
        {
            urls,
            faults,
            strict,
        };
        return command.Does(parsed => SimulateAsync(parsed.GetValue(urls)!, parsed.GetValue(faults) ?? [], parsed.GetValue(strict) ?? []));
    }

    private static async Task<RouterError?> SimulateAsync(string urls, string[] faults, string[] strict)
    {
        var behaviours = new Dictionary<string, Behaviour>();
        foreach (var fault in faults)
        {
            if (!Read(fault).TryGet(out var behaviour, out var error))
            {
                return error.In("--fault");
            }

            behaviours[behaviour.Model] = behaviour;
        }

        // Those for every model come first, so that one for a single model wins.
        foreach (var (model, vendor) in strict.Select(Split).OrderBy(entry => entry.Model != Behaviour.AnyModel))
        {
            if (!ShapeReader.Read<Behaviour>(RouterJson.Element(new { strict = vendor })).TryGet(out var read, out var error))
            {
                return error.In("--strict");
            }

            behaviours.TryAdd(model, behaviours.GetValueOrDefault(Behaviour.AnyModel, new()) with { Model = model });
            foreach (var name in behaviours.Keys.Where(name => name == model || model == Behaviour.AnyModel).ToList())
            {
                behaviours[name] = behaviours[name] with { Strict = read.Strict };
            }
        }

        await using var provider = await FakeProvider.StartAsync(urls, Random.Shared);
        behaviours.Values.ToList().ForEach(provider.Set);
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

    private static (string Model, string Value) Split(string text) =>
        text.LastIndexOf('=') is >= 0 and var at ? (text[..at], text[(at + 1)..]) : (Behaviour.AnyModel, text);

    private static Result<Behaviour> Read(string text)
    {
        var (model, value) = Split(text);
        var parts = value.Split(':', 2);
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
