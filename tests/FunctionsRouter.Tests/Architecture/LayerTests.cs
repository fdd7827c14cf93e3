using ArchUnitNET.Domain;

namespace FunctionsRouter.Tests.Architecture;

/// <summary>The folder tree of Core is the rule: numbered layers, each holding features, each of which is a namespace.</summary>
public class LayerTests
{
    private const string Core = "FunctionsRouter.Core";

    private static readonly Dictionary<string, string> FolderOfFeature = Directory
        .GetDirectories(Path.Combine(Expect.Root, "src", Core), "?-*")
        .SelectMany(Directory.GetDirectories)
        .ToDictionary(folder => Path.GetFileName(folder));

    private static readonly List<Use> Uses =
    [
        .. from pair in Dependencies.All
        let use = new Use(FeatureOf(pair.User), FeatureOf(pair.Used), $"{pair.User.FullName} uses {pair.Used.FullName}")
        where use.From != "" && use.To != "" && use.From != use.To
        select use,
    ];

    [Fact]
    public void No_feature_uses_a_higher_layer()
    {
        Assert.Contains(Uses, use => use is { From: "Routing", To: "Planning" });
        AssertNone(Uses.Where(use => string.CompareOrdinal(LayerOf(use.From), LayerOf(use.To)) < 0));
    }

    [Fact]
    public void No_features_form_a_cycle()
    {
        var used = Uses.ToLookup(use => use.From, use => use.To);
        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || seen.Add(from) && used[from].Any(next => Reaches(next, to, seen));

        // The rarest direction comes first, since it is most likely the one that was just added.
        AssertNone(
            Uses.GroupBy(use => (use.From, use.To))
                .Where(edge => Reaches(edge.Key.To, edge.Key.From, []))
                .OrderBy(edge => edge.Count())
                .SelectMany(edge => edge)
        );
    }

    [Fact]
    public void Each_file_is_in_the_namespace_of_its_feature() =>
        Assert.All(
            FolderOfFeature.SelectMany(feature =>
                Directory.GetFiles(feature.Value, "*.cs", SearchOption.AllDirectories).Select(file => (feature.Key, file))
            ),
            found => Assert.Matches($@"(?m)^namespace {Core}\.{found.Key}[.;]", File.ReadAllText(found.file))
        );

    private static string FeatureOf(IType type) =>
        type.Namespace?.FullName.Split('.') is ["FunctionsRouter", "Core", var feature, ..] ? feature : "";

    private static string LayerOf(string feature) => Path.GetFileName(Path.GetDirectoryName(FolderOfFeature[feature]))!;

    private static void AssertNone(IEnumerable<Use> uses)
    {
        var lines = uses.Take(30).Select(use => use.Types).ToList();
        Assert.True(lines.Count == 0, string.Join('\n', lines));
    }

    private sealed record Use(string From, string To, string Types);
}
