using System.Diagnostics;

namespace FunctionsRouter.Tests.Documents;

/// <summary>An S3-compatible server from npm, on loopback.</summary>
internal sealed class S3rver(Process process, TempFolder folder, string url) : IAsyncDisposable
{
    private const string Script = """
        const [directory, name] = process.argv.slice(1);
        new (require("s3rver"))({ address: "127.0.0.1", port: 0, silent: true, directory, configureBuckets: [{ name }] })
          .run().then(({ port }) => console.log(port));
        """;

    public string Url => url;

    public static async Task<S3rver> StartAsync(string bucket)
    {
        var clients = Path.Combine(Expect.Root, "tests", "clients");
        Assert.SkipUnless(Directory.Exists(Path.Combine(clients, "node_modules", "s3rver")), "Run: npm ci --prefix tests/clients");
        var folder = new TempFolder();

        // It makes its continuation tokens with DES.
        var start = new ProcessStartInfo("node", ["--openssl-legacy-provider", "-e", Script, folder.Path, bucket])
        {
            WorkingDirectory = clients,
            RedirectStandardOutput = true,
        };
        var process = Process.Start(start)!;
        return new(process, folder, $"http://127.0.0.1:{await process.StandardOutput.ReadLineAsync()}");
    }

    public async Task PutAsync(string bucket, string key, string text) =>
        (
            await new Client(url, null).SendAsync(
                "PUT",
                $"/{bucket}/{string.Join('/', key.Split('/').Select(Uri.EscapeDataString))}",
                System.Text.Encoding.UTF8.GetBytes(text)
            )
        ).Expect(200);

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
        folder.Dispose();
    }
}
