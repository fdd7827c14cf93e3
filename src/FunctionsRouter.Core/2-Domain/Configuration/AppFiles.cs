using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Finds a file that was deployed with the app. A host need not start the app in its own folder.</summary>
internal static class AppFiles
{
    /// <summary>The path in the working folder, or else beside the app. Null if neither has it.</summary>
    public static string? Find(IConfiguration settings, string path)
    {
        string?[] folders = ["", settings[SettingNames.AppFolder], AppContext.BaseDirectory];
        return folders.OfType<string>().Select(folder => Path.Combine(folder, path)).FirstOrDefault(File.Exists);
    }
}
