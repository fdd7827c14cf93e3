using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace FunctionsRouter.Tests.Support;

/// <summary>The real `frouter`, as a process of its own. It inherits no setting that could point it at a real provider.</summary>
internal sealed partial class RouterProcess : IAsyncDisposable
{
    public const string AdminKey = "test-admin-key";

    private static readonly string[] Inherited =
    [
        "PATH",
        "HOME",
        "USERPROFILE",
        "LOCALAPPDATA",
        "APPDATA",
        "XDG_DATA_HOME",
        "SYSTEMROOT",
        "TEMP",
        "TMP",
        "TMPDIR",
        "DOTNET_ROOT",
    ];

    private readonly StringBuilder _output = new();

    public RouterProcess(string folder, IEnumerable<string> arguments, params (string Name, string Value)[] settings)
        : this(["dotnet"], folder, arguments, settings) { }

    /// <param name="launcher">The command that runs frouter.dll.</param>
    public RouterProcess(string[] launcher, string folder, IEnumerable<string> arguments, params (string Name, string Value)[] settings)
    {
        var start = new ProcessStartInfo(
            launcher[0],
            [.. launcher[1..], Path.Combine(AppContext.BaseDirectory, "frouter.dll"), .. arguments]
        )
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Keys.Except(Inherited, StringComparer.OrdinalIgnoreCase).ToList().ForEach(name => start.Environment.Remove(name));
        Array.ForEach(settings, setting => start.Environment[setting.Name] = setting.Value);
        Process = Process.Start(start)!;
        Process.OutputDataReceived += Append;
        Process.ErrorDataReceived += Append;
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Output
    {
        get
        {
            lock (_output)
            {
                return _output.ToString();
            }
        }
    }

    public Client Admin => field ??= new(Address().Match(Output).Groups[1].Value, AdminKey);

    public static async Task<RouterProcess> ServeAsync(string folder, string? storage, params (string, string)[] settings)
    {
        var router = new RouterProcess(
            folder,
            ["serve", "--urls", "http://127.0.0.1:0"],
            [("AzureWebJobsStorage", storage ?? ""), ("ROUTER_ADMIN_KEY", AdminKey), (Fake.KeySetting, Fake.Key), .. settings]
        );
        return await router.ListeningAsync();
    }

    public static async Task<(int ExitCode, string Output)> RunAsync(string folder, string arguments, params (string, string)[] settings)
    {
        await using var command = new RouterProcess(folder, arguments.Split(' '), settings);
        await command.Process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return (command.Process.ExitCode, command.Output);
    }

    public async Task<RouterProcess> ListeningAsync()
    {
        await Eventually.TrueAsync(() => Output.Contains("curl ", StringComparison.Ordinal) || Process.HasExited);
        return Process.HasExited ? throw new InvalidOperationException(Output) : this;
    }

    /// <summary>SIGKILL, for this process alone.</summary>
    public Task KillAsync()
    {
        Process.Kill();
        return Process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Process.Dispose();
    }

    private void Append(object sender, DataReceivedEventArgs line)
    {
        lock (_output)
        {
            _output.AppendLine(line.Data);
        }
    }

    [GeneratedRegex(@"listening on (http://[0-9.]+:[0-9]+)")]
    private static partial Regex Address();
}
