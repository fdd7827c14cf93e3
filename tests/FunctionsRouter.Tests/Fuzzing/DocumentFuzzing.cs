using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Tests.Fuzzing;

public partial class DocumentFuzzing
{
    private const string Page = """
        <!DOCTYPE html><html><head><meta charset="utf-8"><title>T</title></head><body><h1>Grüße</h1><ol start="3"><li value="7">a<ul><li>b</li></ul></li></ol>
        <table><tr><td colspan="2" rowspan="2">c</td><td>d &amp; e</td></tr><tr><td><pre>f</pre></td></tr></table><img alt="g"><script>1</script></body></html>
        """;

    private static readonly string[] Values =
    [
        "",
        "0",
        "-1",
        "2147483647",
        "99999999999",
        "1e308",
        "NaN",
        "XFD1048576",
        "A0",
        "rId1",
        "%9",
        "[h",
    ];

    [Fact]
    public Task A_damaged_Office_file_or_page_gives_text_or_a_typed_error() =>
        Fuzz.Run(
            100,
            random =>
            {
                var name = random.Pick(
                    "libreoffice.docx",
                    "python-docx.docx",
                    "libreoffice.xlsx",
                    "xlsxwriter.xlsx",
                    "python-pptx.pptx",
                    null
                );
                var file = name is null ? Damaged(Page, random) : WithDamagedPart(Documents.OfficeFileTests.Sample(name), random);

                var error = DocumentText.Read(random.Next(10) == 0 ? Damage.Bytes(file, random) : file, default).Error;
                Assert.True(error is null || error.Message.Length is > 0 and < 500, error?.Message);
                return error is null;
            }
        );

    // The archive stays sound, so that the damage reaches the readers of its parts.
    private static byte[] WithDamagedPart(byte[] file, Random random)
    {
        using var stream = new MemoryStream();
        stream.Write(file);
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var part = random.Pick([.. archive.Entries.Where(entry => PartWithText().IsMatch(entry.FullName))]).Open();
            using var reader = new StreamReader(part, leaveOpen: true);
            var damaged = Damaged(reader.ReadToEnd(), random);
            part.SetLength(0);
            part.Write(damaged);
        }

        return stream.ToArray();
    }

    private static byte[] Damaged(string markup, Random random) =>
        random.Next(5) == 0
            ? Damage.Bytes(Encoding.UTF8.GetBytes(markup), random)
            : Encoding.UTF8.GetBytes(ShortValue().Replace(markup, value => random.Next(10) == 0 ? random.Pick(Values) : value.Value));

    [GeneratedRegex(@"(document|numbering|notes|sheet\d|workbook|Strings|xl/styles|slide\d|presentation)\.xml")]
    private static partial Regex PartWithText();

    [GeneratedRegex("""(?<!(?:version|encoding|standalone|Ignorable)=")(?<=="|<v>)[^"<]{1,20}(?="|</v>)""")]
    private static partial Regex ShortValue();
}
