using System.Diagnostics;
using FunctionsRouter.Cli.Serving;

namespace FunctionsRouter.Benchmarks;

/// <summary>The Portkey gateway from npm, on loopback.</summary>
internal sealed class Portkey(Process process, int port) : IDisposable
{
    // Portkey would listen on every interface.
    private const string OnLoopback = """
        const { Server } = require("net"), listen = Server.prototype.listen;
        Server.prototype.listen = function (port, ...rest) { return listen.call(this, port, "127.0.0.1", rest.find((argument) => typeof argument === "function")); };
        process.stdin.on("end", () => process.exit()).resume();
        import(require("url").pathToFileURL(process.argv[1]));
        """;

    public static async Task<Portkey> StartAsync()
    {
        // Without these versions of its dependencies, Portkey's streams fail.
        var modules = (
            await NpmPackages.InstallAsync(
                "portkey-1.15.2",
                "@portkey-ai/gateway@1.15.2",
                "@hono/node-server@1.13.5",
                "@hono/node-ws@1.2.0",
                "hono@4.9.7"
            )
        ).OrThrow();
        var port = Azurite.FreePorts(1)[0];
        var portkey = NpmPackages
            .Start(
                new(
                    "node",
                    [
                        "-e",
                        OnLoopback,
                        "--",
                        Path.Combine(modules, "@portkey-ai/gateway/build/start-server.js"),
                        "-",
                        $"--port={port}",
                        "--headless",
                    ]
                )
            )
            .OrThrow();
        portkey.BeginErrorReadLine();
        while (
            !(await portkey.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("Portkey did not start.")).Contains(
                "Ready",
                StringComparison.Ordinal
            )
        ) { }

        _ = portkey.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        return new(portkey, port);
    }

    public Client To(string route, string provider, string upstream) =>
        new($"http://127.0.0.1:{port}{route}", "unused", ("x-portkey-provider", provider), ("x-portkey-custom-host", $"{upstream}/v1"));

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
