using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace FunctionsRouter.Cli.Serving;

/// <summary>An Azurite of our own, on free loopback ports. It saves and ends when this process does, however that comes about.</summary>
internal sealed class Azurite(Process process, int[] ports, string key) : IAsyncDisposable
{
    // The last release that runs on Node 20.
    private const string Version = "3.35.0";

    // Ctrl+C, a closed terminal and systemd signal every process of the group, but storage must outlive the router's last writes.
    // So it ignores signals, and ends when its input closes.
    // One that is still saving after its router was killed is waited for.
    private const string Launcher = """
        const fs = require("fs"), [main, marker] = process.argv.slice(1, 3), once = process.once.bind(process);
        process.argv.splice(2, 1);
        const signals = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"];
        for (const signal of signals) process.on(signal, () => {});
        process.once = (event, listener) => signals.includes(event) ? process : once(event, listener);
        for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
        process.stdin.on("end", () => { process.emit("message", "shutdown"); setTimeout(process.exit, 8000).unref(); }).resume();
        const isBusy = () => { try { return process.kill(Number(fs.readFileSync(marker, "utf8")), 0); } catch { return false; } };
        const start = (tries) => {
          if (tries > 0 && isBusy()) return setTimeout(start, 100, tries - 1);
          fs.writeFileSync(marker, `${process.pid}`);
          process.on("exit", () => fs.rmSync(marker, { force: true }));
          require(main);
        };
        start(90);
        """;

    private static readonly string[] Services = ["blob", "queue", "table"];

    public int ProcessId => process.Id;

    public static async Task<Result<Azurite>> StartAsync(string folder, IEnumerable<string> accounts, string key)
    {
        if (!(await NpmPackages.InstallAsync($"azurite-{Version}", $"azurite@{Version}")).TryGet(out var modules, out var error))
        {
            return error with { Message = $"{error.Message} Or set AzureWebJobsStorage to a storage account." };
        }

        var ports = FreePorts(Services.Length);
        var location = Directory.CreateDirectory(folder).FullName;
        var main = Path.Combine(modules, "azurite", "dist", "src", "azurite.js");
        string[] launch = ["-e", Launcher, "--", main, Path.Combine(location, "pid")];
        string[] options = ["--location", location, "--silent", "--disableTelemetry", "--skipApiVersionCheck"];
        var addresses = Services.SelectMany((service, i) => new[] { $"--{service}Host", "127.0.0.1", $"--{service}Port", $"{ports[i]}" });
        var start = new ProcessStartInfo("node", [.. launch, .. options, .. addresses]);
        start.Environment["AZURITE_ACCOUNTS"] = string.Join(';', accounts.Select(account => $"{account}:{key}"));
        if (!NpmPackages.Start(start).TryGet(out var process, out error))
        {
            return error;
        }

        var azurite = new Azurite(process, ports, key);
        var complaints = process.StandardError.ReadToEndAsync();
        while (await process.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.Contains("Table service is successfully listening", StringComparison.Ordinal))
            {
                _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
                return azurite;
            }
        }

        await azurite.DisposeAsync();
        return RouterError.Invalid($"Azurite did not start on the data in {folder}: {Spelling.Shorten(await complaints, 500)}");
    }

    public static int[] FreePorts(int count)
    {
        var listeners = Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        listeners.ForEach(listener => listener.Dispose());
        return ports;
    }

    public string ConnectionString(string account)
    {
        string Endpoint(string service, int port) =>
            $"{char.ToUpperInvariant(service[0])}{service[1..]}Endpoint=http://127.0.0.1:{port}/{account}";
        return $"DefaultEndpointsProtocol=http;AccountName={account};AccountKey={key};{string.Join(';', Services.Zip(ports, Endpoint))}";
    }

    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        await Task.WhenAny(process.WaitForExitAsync(), Task.Delay(TimeSpan.FromSeconds(15)));
        process.Kill();
        process.Dispose();
    }
}
