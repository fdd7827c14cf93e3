using System.ComponentModel;
using System.Diagnostics;

namespace FunctionsRouter.Cli.Serving;

/// <summary>Installs npm packages once for each user, outside any project.</summary>
internal static class NpmPackages
{
    /// <summary>Gives the node_modules folder.</summary>
    public static async Task<Result<string>> InstallAsync(string name, params string[] packages)
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        var folder = Path.Combine(home.Length > 0 ? home : Path.GetTempPath(), "frouter", name);
        if (Directory.Exists(folder))
        {
            return Path.Combine(folder, "node_modules");
        }

        // It moves into place only when whole, so that an interrupted or concurrent install does no harm.
        var staging = Directory.CreateDirectory($"{folder}.{Environment.ProcessId}").FullName;
        try
        {
            await File.WriteAllTextAsync(Path.Combine(staging, "package.json"), "{}");
            string[] arguments = ["install", "--no-audit", "--no-fund", "--ignore-scripts", "--loglevel=error", .. packages];
            var start = OperatingSystem.IsWindows() ? new ProcessStartInfo("cmd", ["/c", "npm", .. arguments]) : new("npm", arguments);
            start.WorkingDirectory = staging;
            if (!Start(start).TryGet(out var npm, out var error))
            {
                return error;
            }

            using (npm)
            {
                await Console.Error.WriteLineAsync($"Installing {name} from npm. This happens once, and takes about a minute.");
                var output = await Task.WhenAll(npm.StandardError.ReadToEndAsync(), npm.StandardOutput.ReadToEndAsync());
                await npm.WaitForExitAsync();
                if (npm.ExitCode != 0)
                {
                    return RouterError.Invalid($"npm could not install {name}: {Spelling.Shorten(output[0], 500)}");
                }
            }

            Directory.Move(staging, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            // Another process was first.
        }
        finally
        {
            if (Directory.Exists(staging))
            {
                Directory.Delete(staging, recursive: true);
            }
        }

        return Path.Combine(folder, "node_modules");
    }

    public static Result<Process> Start(ProcessStartInfo start)
    {
        try
        {
            start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            return RouterError.Invalid($"'{start.FileName}' was not found. Install Node.js 20 or later, which runs the local storage.");
        }
    }
}
