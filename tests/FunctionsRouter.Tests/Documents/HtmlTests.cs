using System.Text;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Tests.Documents;

public class HtmlTests
{
    [Fact]
    public void Struck_out_text_is_marked() =>
        Assert.Equal("~~5~~4 ~~old~~", Read("<!DOCTYPE html><p><del>5</del>4 <s>old</s>"u8.ToArray()).Text);

    [Fact]
    public void A_page_keeps_its_structure_and_loses_its_scripts_and_styles()
    {
        var page = Read(
            """
            <!-- saved --><!DOCTYPE html><title>Port</title><style>p { color: red }</style><script>let a = "<p>no</p>"</script>
            <h2>Fees &amp;
              dues</h2><p>One <b>bo</b>ld&nbsp;word<br>and <a href="/more">a link</a><p><img ALT="A crane">
            <ol start=3><li>Moor<ul><li>Rope</ul><li>Unload</ol>
            <table><tr><th>A<th>B<th>C<tr><td rowspan=2>tall<td><td>1<tr><td>2<td>3<tr><td colspan=2>wide<td>4</table>
            <table><tr><td><h1>Layout</h1><pre>a
              b</pre></table>
            """u8.ToArray()
        );

        Assert.Equal(
            """
            Port

            ## Fees & dues

            One bold word
            and a link

            [Picture: A crane]

            3. Moor
              - Rope
            4. Unload

            | A | B | C |
            | --- | --- | --- |
            | tall |  | 1 |
            |  | 2 | 3 |
            | wide |  | 4 |

            # Layout

            ```
            a
              b
            ```
            """,
            page.Text
        );
        Expect.Json("{'link_addresses': 1, 'pictures': 1}", RouterJson.Element(page.LeftOut));
    }

    [Theory]
    [InlineData("<meta charset=windows-1251>", 1251, "привет")]
    [InlineData("<meta http-equiv='Content-Type' content='text/html; charset=Shift_JIS'>", 932, "東京の港")]
    [InlineData("<meta charset='iso-8859-1'>", 1252, "café €")]
    [InlineData("<meta charset='iso-8859-1'>", 65001, "café €")]
    [InlineData("<meta charset='utf-8'>", 1200, "café €")]
    public void A_page_is_read_in_its_charset(string meta, int codePage, string text)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        Assert.Equal(text, Read(encoding.GetBytes($"<html>{meta}<p>{text}")).Text);
    }

    [Theory]
    [InlineData("<div><p>A fragment</p></div>", "html")]
    [InlineData("<?xml version='1.0'?>\n<html xmlns='http://www.w3.org/1999/xhtml'><body>x</body></html>", "html")]
    [InlineData("const page = '<!doctype html><html><body></body></html>';", "text")]
    [InlineData("<html> is the root of a page.", "text")]
    [InlineData("<p align=center>Logo</p>\n\n# Readme\n\n<p>End</p>", "text")]
    [InlineData("<script>export default {}</script>\n<div>A component</div>", "text")]
    [InlineData("<?xml version='1.0'?><orders><p>1</p></orders>", "text")]
    public void Only_a_page_is_taken_for_one(string text, string type) => Assert.Equal(type, Read(Encoding.UTF8.GetBytes(text)).Type);

    [Theory]
    [InlineData("", "<div>", "nested")]
    [InlineData("", "<template>", "nested")]
    [InlineData("<table><tr>", "<td colspan=1000>x", "20 MB of text")]
    public void A_page_beyond_the_limits_is_refused(string start, string repeated, string cause) =>
        Assert.Contains(
            cause,
            DocumentText
                .Read(Encoding.UTF8.GetBytes($"<!doctype html>{start}{string.Concat(Enumerable.Repeat(repeated, 20_000))}"), default)
                .Error?.Message
        );

    private static FileText Read(byte[] file)
    {
        Assert.True(DocumentText.Read(file, default).TryGet(out var text, out var error), error?.Message);
        return text;
    }
}
