using System.IO.Compression;
using System.Text;
using FunctionsRouter.Core.Documents;

namespace FunctionsRouter.Tests.Documents;

/// <summary>Each file in Files was written from this project's own text, by the program that it is named after.</summary>
public class OfficeFileTests
{
    private const string Document = "word/document.xml";
    private const string Sheet = "xl/worksheets/sheet1.xml";

    internal static byte[] Sample(string name) =>
        File.ReadAllBytes(Path.Combine(Expect.Root, "tests/FunctionsRouter.Tests/Documents/Files", name));

    [Fact]
    public void A_document_keeps_its_order_and_structure_and_counts_what_it_leaves_out()
    {
        var file = Read(Sample("python-docx.docx"));

        Assert.Equal(
            """
            # Harbour report

            The fee is forty euros. Grüße 東京[^comment0]

            ## Berths

            | Berth | Ship | Tons |
            | --- | --- | --- |
            | North |  | 12 |
            | Both \| piers |  | 7 |

            1. Moor

            2. Unload

            - Rope

            # Page headers

            Port office

            # Comments

            [^comment0]: (Editor) Check the fee.
            """,
            file.Text
        );
        Expect.Json("{'pictures': 1, 'tracked_deletions': 1}", RouterJson.Element(file.LeftOut));
    }

    [Theory]
    [InlineData("libreoffice.docx", Document, "<rPr><vertAlign val='superscript'/><strike val='0'/></rPr>", "<rPr><dstrike/></rPr>")]
    [InlineData("libreoffice.xlsx", Sheet, "<rPr><vertAlign val='superscript'/></rPr>", "<rPr><strike/></rPr>")]
    [InlineData("python-pptx.pptx", "ppt/slides/slide1.xml", "<rPr baseline='30000' strike='noStrike'/>", "<rPr strike='sngStrike'/>")]
    public void A_power_and_struck_out_text_stay_apart_from_their_neighbours(string sample, string part, string raised, string struck)
    {
        var runs = $"<r><t>10</t></r><r>{raised}<t>6</t></r><r><t> for </t></r><r>{struck}<t>5</t></r><r><t>4</t></r>";
        var xml = part switch
        {
            Document => $"<document xmlns='urn:w' xmlns:w='urn:w'><p>{runs.Replace(" val=", " w:val=")}</p></document>",
            Sheet => $"<s><row><c t='inlineStr'><is>{runs}</is></c></row></s>",
            _ => $"<sld><cSld><spTree><sp><txBody><p>{runs}</p></txBody></sp></spTree></cSld></sld>",
        };

        Assert.Contains("10^(6) for ~~5~~4", Read(Changed(sample, part, _ => xml)).Text);
    }

    [Fact]
    public void A_text_box_is_read_once_and_a_footnote_is_tied_to_its_place() =>
        Assert.EndsWith("High water[^2]\n\nBoxed warning\n\n# Footnotes\n\n[^2]: At noon.", Read(Sample("libreoffice.docx")).Text);

    [Theory]
    [InlineData("libreoffice.xlsx", "42")]
    [InlineData("openpyxl-1904.xlsx", "=2*21")]
    public void A_workbook_shows_what_its_numbers_mean(string name, string formula) =>
        Assert.Equal(
            $"""
            # Sheet: Cargo

            | Row | A | B | C | D | E |
            | --- | --- | --- | --- | --- | --- |
            | 1 | Item | Day | Share | Paid | Sum |
            | 2 | Salt | 2024-02-29 | 12.5% | TRUE | {formula} |
            | 3 | Tea |  | 0.3 | FALSE |  |
            | 4 | 14:30:00 | 2023-12-31 23:59:58 | 36:00:00 | 00501 |  |

            ## Comments

            A2: Coarse

            # Sheet: Spare (hidden)

            | Row | A | XFD |
            | --- | --- | --- |
            | 1 | near |  |
            | 1048576 |  | far |
            """,
            Read(Sample(name)).Text
        );

    [Fact]
    public void Inline_strings_and_a_sheets_text_box_are_read() =>
        Assert.EndsWith("| 2 | two lines | 42 |\n\nA boxed remark", Read(Sample("xlsxwriter.xlsx")).Text);

    [Theory]
    [InlineData(14, null, "59", "1900-02-28")]
    [InlineData(14, null, "61", "1900-03-01")]
    [InlineData(14, null, "1e30", "1E+30")]
    [InlineData(164, "mmm-yy", "45292", "2024-01-01")]
    [InlineData(164, "mm:ss.0", "0.00001736111", "00:00:01.500")]
    [InlineData(164, "[$-F400]h:mm:ss\\ AM/PM", "0.75", "18:00:00")]
    [InlineData(164, "[Red]#,##0.00\\ [$USD];\\-0", "1234.5", "1234.5")]
    [InlineData(164, "0.00E+00", "1200", "1200")]
    [InlineData(164, "0\"%\"", "12", "12")]
    public void A_number_format_decides_what_a_number_is(int id, string? code, string stored, string shown) =>
        Assert.Equal(shown, CellFormat.Of(id, code).Show(stored, is1904: false));

    [Fact]
    public void Slides_come_in_the_order_of_the_show() =>
        Assert.Equal(
            """
            # Slide 1: Welcome

            First point

            ## Notes

            Speak slowly.

            # Slide 2: Figures

            | Port | Year | Tons |
            | --- | --- | --- |
            | Both |  | 19 |

            Inside a group

            Chart:
            - Ships: May = 3; June = 5
            """,
            Read(Sample("python-pptx.pptx")).Text
        );

    [Theory]
    [InlineData(
        "Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/hyperlink' Target='mailto:a b@@' TargetMode='External'"
    )]
    [InlineData("Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/image' Target='../NULL'")]
    public void A_broken_link_does_not_spoil_the_text(string link) =>
        Assert.Contains(
            "High water",
            Read(
                Changed(
                    "libreoffice.docx",
                    "word/_rels/document.xml.rels",
                    xml => xml.Replace("</Relationships>", $"<Relationship Id='x' {link}/></Relationships>")
                )
            ).Text
        );

    [Theory]
    [InlineData("encrypted", "encrypted")]
    [InlineData("old", "old binary")]
    [InlineData("odt", "OpenDocument")]
    [InlineData("zip", "not a Word")]
    [InlineData("cut", "damaged")]
    [InlineData("entity", "damaged")]
    [InlineData("large", "over 100 MB")]
    [InlineData("lying", "size and checksum")]
    [InlineData("deep", "nested")]
    [InlineData("attributes", "1000 attributes")]
    [InlineData("repeated", "20 MB of text")]
    public void A_file_that_cannot_be_read_names_the_cause(string kind, string cause)
    {
        var file = kind switch
        {
            "encrypted" => Sample("encrypted.xlsx"),
            "old" => Sample("libreoffice.xls"),
            "odt" => Sample("libreoffice.odt"),
            "zip" => Changed("libreoffice.docx", "[Content_Types].xml", _ => ""),
            "cut" => Sample("libreoffice.docx")[..3000],
            "entity" => Changed("libreoffice.docx", Document, _ => "<!DOCTYPE d [<!ENTITY e SYSTEM 'other.xml'>]><d><p><t>&e;</t></p></d>"),
            "large" => WithLastSize(OfficeArchive.MaxUnpacked + 1),
            "lying" => WithLastSize(100),
            "attributes" => Changed(
                "libreoffice.docx",
                Document,
                _ => $"<p {string.Join(' ', Enumerable.Range(0, 1001).Select(i => $"a{i}='>'"))}/>"
            ),
            "deep" => Changed("libreoffice.docx", Document, _ => Repeat("<p>", 100_000) + Repeat("</p>", 100_000)),
            _ => Changed(
                Changed("libreoffice.xlsx", Sheet, _ => $"<s>{Repeat("<row><c t='s'><v>0</v></c></row>", 1000)}</s>"),
                "xl/sharedStrings.xml",
                _ => $"<sst><si><t>{Repeat("x", 30_000)}</t></si></sst>"
            ),
        };

        Assert.Contains(cause, DocumentText.Read(file, default).Error?.Message);
    }

    private static FileText Read(byte[] file)
    {
        Assert.True(DocumentText.Read(file, default).TryGet(out var text, out var error), error?.Message);
        return text;
    }

    private static string Repeat(string text, int count) => new StringBuilder().Insert(0, text, count).ToString();

    private static byte[] WithLastSize(int size)
    {
        const int SizeOffset = 24;
        var file = Changed("libreoffice.docx", Document, xml => xml);
        BitConverter.TryWriteBytes(file.AsSpan(file.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + SizeOffset), size);
        return file;
    }

    private static byte[] Changed(string sample, string part, Func<string, string> change) => Changed(Sample(sample), part, change);

    private static byte[] Changed(byte[] file, string part, Func<string, string> change)
    {
        using var copy = new MemoryStream();
        copy.Write(file);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            string xml;
            using (var reader = new StreamReader(zip.GetEntry(part)!.Open()))
            {
                xml = reader.ReadToEnd();
            }

            zip.GetEntry(part)!.Delete();
            using var writer = new StreamWriter(zip.CreateEntry(part).Open());
            writer.Write(change(xml));
        }

        return copy.ToArray();
    }
}
