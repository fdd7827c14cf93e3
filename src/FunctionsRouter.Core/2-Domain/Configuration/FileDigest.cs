using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Configuration;

/// <summary>Tells whether a configuration file has changed. A new release must not make it look so, or the file would replace the admin's edits.</summary>
internal static class FileDigest
{
    private static readonly string[] SectionsOfFormat1 =
    [
        "providers",
        "models",
        "classification",
        "routing",
        "retry",
        "timeouts",
        "failover",
        "circuit",
        "health",
        "runs",
        "cache",
        "cors",
        "accounting",
        "tools",
    ];

    /// <summary>A later section counts only where the file sets something in it.</summary>
    public static string Of(RouterConfig config)
    {
        var defaults = RouterJson.Element(new RouterConfig());
        var counted = RouterJson
            .Element(config)
            .Fields()
            .Where(section =>
                SectionsOfFormat1.Contains(section.Name) || !section.Value.Raw().SequenceEqual(defaults.Get(section.Name).Raw())
            );
        return Digest.Of($"{{{string.Join(',', counted)}}}");
    }
}
