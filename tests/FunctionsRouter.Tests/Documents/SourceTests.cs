using System.Diagnostics;
using FunctionsRouter.Core.Documents;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace FunctionsRouter.Tests.Documents;

public sealed class SourceTests(SourceFixture fixture) : IClassFixture<SourceFixture>, IAsyncLifetime
{
    private const string Bucket = "'documents': [{'source': 'bucket'}]";

    private Fake _fake = null!;
    private WebApplication _store = null!;
    private RequestDelegate _answer = _ => Task.CompletedTask;

    public static TheoryData<string> Paths => ["route", "stream", "run", "batch", "agent"];

    private Client Admin => fixture.Router.Admin;

    public async ValueTask InitializeAsync()
    {
        _fake = await Fake.StartAsync();
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        _store = builder.Build();
        _store.Urls.Add("http://127.0.0.1:0");
        _store.Run(http => _answer(http));
        await _store.StartAsync();
        await ConfigureAsync($"'base_url': '{_store.Urls.First()}'");
    }

    public async ValueTask DisposeAsync()
    {
        await _store.DisposeAsync();
        await _fake.DisposeAsync();
    }

    [Theory, MemberData(nameof(Paths))]
    public async Task Every_path_reads_a_source_under_the_keys_grants_and_privacy(string path)
    {
        Write("paths/report", OfficeFileTests.Sample("python-docx.docx"));
        Write("private/page", "<html><p>Write to ann&#64;example.com</p>"u8.ToArray());
        var granted = await Admin.NewKeyAsync("{'document_sources': ['docs'], 'privacy': {'action': 'refuse'}}");
        var other = await Admin.NewKeyAsync("{'document_sources': ['bucket'], 'document_prefixes': ['']}");

        Assert.Contains("forbidden", await AskAsync(other, path, "'documents': [{'source': 'docs', 'prefix': 'paths/'}]"));
        Assert.Contains("privacy_refused", await AskAsync(granted, path, "'documents': [{'source': 'docs', 'prefix': 'private/'}]"));
        Assert.Empty(_fake.Calls);
        await AskAsync(granted, path, "'documents': [{'source': 'docs', 'prefix': 'paths/'}]");
        Assert.Contains("# Harbour report", _fake.Calls[0].Prompt);
    }

    [Theory, InlineData("route"), InlineData("run"), InlineData("batch")]
    public async Task A_store_that_hangs_is_left_at_the_deadline(string path)
    {
        _answer = http => Task.Delay(Timeout.Infinite, http.RequestAborted);
        Assert.Contains("while the documents were being read", await AskAsync(Admin, path, $"{Bucket}, 'timeout_ms': 300"));
    }

    [Fact]
    public async Task Cancelling_a_run_ends_its_read()
    {
        TaskCompletionSource asked = new(),
            left = new();
        _answer = http =>
        {
            http.RequestAborted.Register(() => left.TrySetResult());
            asked.TrySetResult();
            return left.Task;
        };
        var id = await Admin.SubmitAsync(Client.Body(Bucket, "hello"));
        await asked.Task;
        await Admin.PostAsync($"/v1/runs/{id}/cancel");

        await left.Task.WaitAsync(TimeSpan.FromSeconds(25));
        Assert.Equal(("cancelled", 0), ((await Admin.FinishedAsync(id))["status"], _fake.Calls.Count));
    }

    [Fact]
    public async Task A_batch_loses_a_source_with_its_keys_grant()
    {
        Write("grant/a.txt", "text"u8.ToArray());
        var key = await Admin.PostAsync("/v1/admin/keys", "{'document_sources': ['docs']}");
        var caller = Admin with { Key = key["key"] };
        var gate = _fake.Hold("a");
        var id = await caller.SubmitAsync(
            "{'kind': 'batch', 'concurrency': 1, 'documents': [{'source': 'docs', 'prefix': 'grant/'}], 'items': [{'query': 'one'}, {'query': 'two'}]}"
        );
        await Eventually.GetAsync(() => Task.FromResult(_fake.Calls.Count), count => count == 1);
        (await Admin.SendAsync("PATCH", $"/v1/admin/keys/{key["id"]}", "{'document_sources': null}")).Expect(200);
        gate.SetResult();
        await caller.FinishedAsync(id);

        Assert.Contains("forbidden", (await caller.GetAsync($"/v1/runs/{id}/results")).Text);
        Assert.Single(_fake.Calls);
    }

    [Fact]
    public async Task Nothing_outside_the_directory_is_read_and_a_pipe_is_not_opened()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links and pipes are made as on Unix.");
        Array.ForEach(["in/a.md", "in/deep/b.MD", "in/drafts/c.md"], name => Write(name, "inside"u8.ToArray()));
        File.CreateSymbolicLink(fixture.Folder["docs/in/file.md"], "../../secret.txt");
        File.CreateSymbolicLink(fixture.Folder["docs/in/loop.md"], "loop.md");
        Directory.CreateSymbolicLink(fixture.Folder["docs/in/up"], fixture.Folder.Path);
        using var pipe = Process.Start("mkfifo", fixture.Folder["docs/in/pipe.md"]);
        await pipe.WaitForExitAsync();

        var answer = await Admin.RouteAsync(
            "'documents': [{'source': 'docs', 'prefix': 'in', 'include': ['*.md'], 'exclude': ['in/drafts/**']}]"
        );
        Assert.Equal(["in/a.md", "in/deep/b.MD"], answer.Json.At("documents.read").Each("name"));
        Assert.Equal(
            ["in/drafts/c.md", "in/file.md", "in/loop.md", "in/pipe.md", "in/up"],
            answer.Json.At("documents.skipped").Each("name")
        );
        foreach (var prefix in new[] { "../", "in/../../secret.txt", fixture.Folder["secret.txt"], "in/up/secret.txt", "in/file.md" })
        {
            (await Admin.RouteAsync($"'documents': [{{'source': 'docs', 'prefix': '{prefix}'}}]")).Expect(400);
        }

        // As if the folder had become a link after it was listed.
        Assert.Contains(
            "link",
            (await new DirectorySource("docs", fixture.Folder["docs"]).ReadAsync("in/up/secret.txt", default)).Error?.Message
        );
    }

    [Theory]
    [InlineData("'docs': {'kind': 'directory', 'path': '.'}", "only the configuration file")]
    [InlineData("'more': {'kind': 'directory', 'path': './docs'}", "only the configuration file")]
    [InlineData("'b': {'kind': 's3', 'bucket': 's3://reports', 'region': 'eu-west-1'}", "b.bucket")]
    [InlineData("'b': {'kind': 's3', 'bucket': 'reports'}", "b.region")]
    public async Task The_admin_API_refuses_a_new_directory_and_a_bad_bucket(string source, string cause)
    {
        foreach (var query in new[] { "", "?dry_run=true" })
        {
            var answer = await Admin.SendAsync("PUT", $"/v1/admin/config{query}", _fake.Config($"'document_sources': {{{source}}}"));
            Assert.Contains(cause, answer.Expect(400)["error.message"]);
        }
    }

    [Theory]
    [InlineData(403, "<Error><Code>SignatureDoesNotMatch</Code><Message>SECRET</Message></Error>", "403 SignatureDoesNotMatch")]
    [InlineData(301, "", "region")]
    [InlineData(503, "SECRET", "503")]
    [InlineData(200, "<html>", "not a list")]
    [InlineData(
        200,
        "<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>a</NextContinuationToken></ListBucketResult>",
        "come to an end"
    )]
    public async Task A_stores_failure_is_named_without_a_secret(int status, string body, string cause)
    {
        _answer = http =>
        {
            http.Response.StatusCode = status;
            return http.Response.WriteAsync(body.Replace("SECRET", SourceFixture.StoreSecret));
        };
        var answer = (await Admin.RouteAsync(Bucket)).Expect(502, "source_unavailable");

        Assert.Contains(cause, answer.Text);
        Assert.DoesNotContain(SourceFixture.StoreSecret, answer.Text);
    }

    [Fact]
    public async Task Without_an_access_key_the_setting_is_named()
    {
        await ConfigureAsync($"'base_url': '{_store.Urls.First()}', 'credentials_prefix': 'NONE'");
        Assert.Contains("NONE_ACCESS_KEY_ID", (await Admin.RouteAsync(Bucket)).Expect(502).Text);
    }

    [Fact]
    public async Task A_real_store_is_read_page_by_page_with_its_odd_keys()
    {
        await using var server = await S3rver.StartAsync("reports");
        string[] odd = ["z/a b+c%20&=?#.txt", "z/grüße 東京.txt"];
        await Parallel.ForEachAsync(
            Enumerable.Range(0, 1001).Select(i => $"{i}.log").Concat(odd),
            async (key, _) => await server.PutAsync("reports", key, $"text of {key}")
        );
        await ConfigureAsync($"'base_url': '{server.Url}', 'credentials_prefix': 'S3RVER'");

        var answer = (await Admin.RouteAsync("'documents': [{'source': 'bucket', 'include': ['*.txt']}]")).Expect(200);
        Assert.Equal(odd, answer.Json.At("documents.read").Each("name"));
        Assert.Equal(1001, answer.Json.At("documents.skipped").GetArrayLength());
        Assert.All(odd, key => Assert.Contains($"text of {key}", _fake.Calls[0].Prompt));
    }

    private static async Task<string> AskAsync(Client caller, string path, string fields)
    {
        if (path is "route" or "stream")
        {
            return (await caller.RouteAsync($"{fields}, 'stream': {(path == "stream" ? "true" : "false")}")).Text;
        }

        var run = await caller.RunAsync(
            path == "batch"
                ? $"{{'kind': 'batch', {fields}, 'items': [{{'query': 'hello'}}]}}"
                : Client.Body($"{fields}, 'kind': '{(path == "run" ? "route" : path)}'", "hello")
        );
        return path == "batch" ? (await caller.GetAsync($"/v1/runs/{run["id"]}/results")).Text : run.Text;
    }

    private Task ConfigureAsync(string bucket) =>
        fixture.Router.ConfigureAsync(
            _fake.Config($"{SourceFixture.Sources[..^1]}, 'bucket': {{'kind': 's3', 'bucket': 'reports', {bucket}}}}}")
        );

    private void Write(string name, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(fixture.Folder[$"docs/{name}"])!);
        File.WriteAllBytes(fixture.Folder[$"docs/{name}"], content);
    }
}
