namespace FunctionsRouter.Core.Configuration;

/// <summary>Turns a saved file into a valid configuration, or into the list of all its faults.</summary>
internal static class ConfigReader
{
    public const int MaxFileBytes = 4 * 1024 * 1024;

    public static Result<RouterConfig> ReadFile(string path, IReadOnlyList<string> builtInTypes)
    {
        try
        {
            return new FileInfo(path).Length > MaxFileBytes
                ? new RouterError(ErrorCode.InvalidConfiguration, "The file is over 4 MB, too large for a configuration.")
                : Read(File.ReadAllBytes(path), builtInTypes);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return new RouterError(
                ErrorCode.InvalidConfiguration,
                Directory.Exists(path) ? "That is a folder. Name the configuration file in it." : $"The file cannot be read: {e.Message}"
            );
        }
    }

    public static Result<RouterConfig> Read(ReadOnlySpan<byte> file, IReadOnlyList<string> builtInTypes) =>
        JsonText
            .ParseEdited(file)
            .Then(json =>
            {
                var (config, faults) = ShapeReader.ReadAround<RouterConfig>(json);
                return ConfigValidator.Check(config, builtInTypes, [.. faults.Select(ExplainInlineKey)]);
            });

    private static Fault ExplainInlineKey(Fault fault)
    {
        const string Advice =
            "is not allowed, since a configuration never holds a key. Put the key in a setting, and name that in 'api_key_env'.";
        var name = fault.Path[(fault.Path.LastIndexOf('.') + 1)..];
        var isKey = fault.Path.StartsWith("providers.", StringComparison.Ordinal) && Spelling.Same("api_key", name);
        return isKey ? fault with { Problem = Advice } : fault;
    }
}
