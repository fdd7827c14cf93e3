using System.Text;
using FunctionsRouter.Core.State;
using UglyToad.PdfPig.Fonts.Standard14Fonts;
using UglyToad.PdfPig.Writer;

namespace FunctionsRouter.Tests.Documents;

public class DocumentTests(RouterFixture fixture) : RouterTest(fixture)
{
    private static readonly byte[] Image = [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A, 0, 0, 0, 0x0D];

    [Fact]
    public async Task Each_file_is_read_by_its_content_and_the_rest_is_listed_as_skipped()
    {
        using var pdf = new PdfDocumentBuilder();
        pdf.AddPage(UglyToad.PdfPig.Content.PageSize.A4)
            .AddText("Words in a PDF", 12, new(50, 700), pdf.AddStandard14Font(Standard14Font.Helvetica));
        object[] documents =
        [
            "plain text",
            new { name = "really-a-pdf.txt", data = pdf.Build() },
            new { name = "wide", data = Encoding.Unicode.GetBytes("\uFEFFGrüße 東京") },
            new { name = "legacy", data = Encoding.Latin1.GetBytes("un petit café") },
            new { name = "image.txt", data = Image },
            new { name = "broken.pdf", data = "%PDF-1.7 and no more"u8.ToArray() },
        ];
        var report = (await Admin.PostAsync("/v1/route", new { query = "Summarize these", documents })).Expect(200).Json.Get("documents");

        Assert.All(["plain text", "Words in a PDF", "Grüße 東京", "un petit café"], text => Assert.Contains(text, Fake.Calls[0].Prompt));
        Assert.Equal(["text", "pdf", "text", "text"], report.Get("read").Each("type"));
        Assert.Equal(["It is neither text nor a PDF or Office file.", "The PDF is damaged."], report.Get("skipped").Each("reason"));
    }

    [Fact]
    public async Task A_damaged_byte_spoils_no_other_and_a_foreign_code_page_is_not_guessed()
    {
        byte[] damaged = [.. "Grüße, café "u8, 0x92];
        var russian = CodePagesEncodingProvider
            .Instance.GetEncoding(1251)!
            .GetBytes("A long line that is mostly English, but for one word: привет");
        object[] documents = [new { data = damaged }, new { data = "\e[32mok\e[0m\0"u8.ToArray() }, new { data = russian }];
        var answer = await Admin.PostAsync("/v1/route", new { query = "Summarize these", documents });

        Assert.All(["Grüße, café", "[32mok"], text => Assert.Contains(text, Fake.Calls[0].Prompt));
        Assert.Contains("Save it as UTF-8", Assert.Single(answer.Json.At("documents.skipped").Each("reason")));
    }

    [Fact]
    public async Task An_upload_serves_its_own_key_alone()
    {
        var (mine, theirs) = (await Admin.NewKeyAsync(), await Admin.NewKeyAsync());
        var body = Client.Body(
            $"'documents': [{{'id': '{(await mine.PostAsync("/v1/documents", "my notes"u8.ToArray())).Expect(201)["id"]}'}}]",
            "Summarize"
        );

        Assert.Equal("8", (await mine.RunAsync(body))["result.documents.read.0.characters"]);
        (await theirs.PostAsync("/v1/route", body)).Expect(404);
        (await mine.PostAsync("/v1/documents", Image)).Expect(400);
    }

    [Fact]
    public async Task A_prefix_is_filtered_by_patterns_and_needs_a_grant()
    {
        foreach (var name in new[] { "hr/policy.md", "hr/2026/leave.MD", "hr/drafts/old.md", "hr/logo.png", "finance/pay.md" })
        {
            await Service<IBlobStore>().WriteAsync(BlobArea.Documents, name, Encoding.UTF8.GetBytes($"text of {name}"));
        }

        var caller = await Admin.NewKeyAsync("{'document_prefixes': ['hr/']}");
        var report = (await caller.RouteAsync("'documents': [{'prefix': 'hr/', 'include': ['*.md'], 'exclude': ['drafts/**']}]"))
            .Expect(200)
            .Json.Get("documents");

        Assert.Equal(["hr/2026/leave.MD", "hr/policy.md"], report.Get("read").Each("name"));
        Assert.Equal(["hr/drafts/old.md", "hr/logo.png"], report.Get("skipped").Each("name"));
        (await caller.RouteAsync("'documents': [{'prefix': ''}]")).Expect(403);
    }

    [Theory]
    [InlineData("[{'url': 'http://127.0.0.1:1/a.pdf'}]", "never fetches")]
    [InlineData("[{'data': '!'}]", "base64")]
    [InlineData("[{'id': '../admin/x'}]", "/v1/documents")]
    [InlineData("[{'text': 'a', 'prefix': 'b'}]", "exactly one")]
    [InlineData("[{'text': ' '}]", "It is empty")]
    public async Task A_bad_document_is_a_400(string documents, string cause) =>
        Assert.Contains(cause, (await Admin.RouteAsync($"'documents': {documents}")).Expect(400)["error.message"]);
}
