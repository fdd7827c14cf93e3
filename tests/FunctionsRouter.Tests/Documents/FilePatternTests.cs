using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Tests.Documents;

public class FilePatternTests
{
    private static readonly string[] Names = ["a.md", "s1.txt", "sx.TXT", "[x].md", "{b", "v2/s2.txt", "v2/deep/c.pdf"];

    [Theory]
    [InlineData("*.md", "a.md [x].md")]
    [InlineData("*.{pdf,md}", "a.md [x].md v2/deep/c.pdf")]
    [InlineData("s?.txt", "s1.txt sx.TXT v2/s2.txt")]
    [InlineData("s[0-9].txt", "s1.txt v2/s2.txt")]
    [InlineData("s[!0-9].txt", "sx.TXT")]
    [InlineData("./s?.txt", "s1.txt sx.TXT")]
    [InlineData("v?/", "v2/s2.txt v2/deep/c.pdf")]
    [InlineData("{v1,v2}/**/*.{p{df,ng},doc}", "v2/deep/c.pdf")]
    [InlineData("[x].md", "[x].md")]
    [InlineData("{b", "{b")]
    [InlineData("[z-a]", "")]
    public void A_pattern_excludes_what_it_would_include(string pattern, string matched)
    {
        var expected = matched.Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(expected, Names.Where(new FilePatterns([pattern], []).Admit));
        Assert.Equal(Names.Except(expected), Names.Where(new FilePatterns(["*"], [pattern]).Admit));
    }

    [Theory, InlineData("deep"), InlineData("de?p")]
    public void An_excluded_folder_takes_its_files_along(string pattern) =>
        Assert.Equal(Names[..^1], Names.Where(new FilePatterns(["*"], [pattern]).Admit));
}
