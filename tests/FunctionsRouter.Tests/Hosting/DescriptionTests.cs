using System.Text.RegularExpressions;
using FunctionsRouter.Functions;
using FunctionsRouter.Functions.Description;
using Json.Schema;

namespace FunctionsRouter.Tests.Hosting;

public class DescriptionTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Fact]
    public async Task The_openapi_document_has_every_route_and_real_answers_fit_it()
    {
        var document = (await (Admin with { Key = null }).GetAsync("/openapi.json")).Json;
        Assert.Equal(FunctionCatalog.Http.Count() - 1, document.Get("paths").Fields().Sum(path => path.Value.Fields().Count()));

        var run = (await Admin.RunAsync("{'kind': 'batch', 'items': [{'query': 'hi'}]}"))["id"];
        var response = (await Admin.PostAsync("/v1/responses", "{'input': 'hi'}"))["id"];
        var key = (await Admin.PostAsync("/v1/admin/keys"))["id"];
        string IdFor(string path) =>
            path.Contains("/responses/") ? response
            : path.Contains("/keys/") ? key
            : run;
        (string Method, string Path, string? Body)[] calls =
        [
            ("post", "/v1/route", "{'query': 'hi', 'documents': [{'text': 'x'}], 'top_k': 1}"),
            ("post", "/v1/route", "{'query': 'hi', 'model': 'nope'}"),
            ("post", "/v1/route/explain", "{'query': 'hi'}"),
            ("post", "/v1/chat/completions", "{'messages': [{'role': 'user', 'content': 'hi'}]}"),
            ("post", "/v1/messages", "{'max_tokens': 9, 'messages': [{'role': 'user', 'content': 'hi'}]}"),
            ("post", "/v1/messages", "{'model': 'nope', 'max_tokens': 9, 'messages': [{'role': 'user', 'content': 'hi'}]}"),
            ("post", "/v1/messages/count_tokens", "{'messages': [{'role': 'user', 'content': 'hi'}]}"),
            ("post", "/v1/responses", "{'input': 'hi', 'store': false}"),
            ("post", "/v1/admin/keys", "{'budget': {'usd': 1}}"),
            ("patch", "/v1/admin/keys/{id}", "{'expires_at': '2999-01-01T00:00:00Z'}"),
            ("post", "/v1/admin/keys/{id}/rotate", "{'grace_seconds': 60}"),
            ("post", "/v1/tokens", "{}"),
            .. document
                .Get("paths")
                .Fields()
                .Where(path =>
                    path.Value.At("get.responses.200.content").Exists() && !path.Name.EndsWith("/models/{id}", StringComparison.Ordinal)
                )
                .Select(path => ("get", path.Name, (string?)null)),
        ];
        foreach (var (method, path, body) in calls)
        {
            var (operation, answer) = (
                document.Get("paths").Get(path).Get(method),
                await Admin.SendAsync(method.ToUpperInvariant(), path.Replace("{id}", IdFor(path)), body)
            );
            Assert.True(answer.Status < 300 || answer["error.code"] == "model_not_found", $"{path}: {answer.Text}");
            string Reference(JsonElement place) => place.Get("content").Get("application/json").At("schema.$ref").GetString()!;
            var reference = Reference(operation.Get("responses").Get($"{answer.Status}").Or(operation.At("responses.default")));

            Expect.Conforms(Expect.Schema(document, reference), answer.Json);
            Assert.Empty(
                answer
                    .Json.Fields()
                    .Select(field => field.Name)
                    .Except(document.At(reference[2..].Replace('/', '.')).Get("properties").Fields().Select(field => field.Name))
            );
            if (body is not null)
            {
                Expect.Conforms(Expect.Schema(document, Reference(operation.Get("requestBody"))), TestJson.Parse(body));
            }
        }
    }

    [Fact]
    public async Task The_configuration_schema_is_current_and_agrees_with_the_reader()
    {
        Assert.True(
            TypeSchemas.ConfigurationFile() == File.ReadAllText(Path.Combine(Expect.Root, "router.schema.json")),
            "Run: frouter schema > router.schema.json"
        );
        var schema = JsonSchema.FromText(TypeSchemas.ConfigurationFile(), new() { SchemaRegistry = new() });

        Expect.Conforms(schema, (await Admin.GetAsync("/v1/admin/config")).Json);
        Assert.All(
            ["'routng': {}", "'routing': {'top_k': 0}", "'routing': {'strategy': 'best'}"],
            fault => Assert.False(schema.Evaluate(RouterJson.Element(Fake.Config(fault))).IsValid)
        );
    }

    [Fact]
    public void The_docs_name_every_error_code_and_every_setting_of_the_file()
    {
        var docs = string.Concat(Directory.GetFiles(Path.Combine(Expect.Root, "docs"), "*.md").Select(File.ReadAllText));
        static IEnumerable<string> Names(JsonElement schema) =>
            schema.Get("properties").Fields().Select(field => field.Name).Concat(schema.Fields().SelectMany(field => Names(field.Value)));
        var names = Enum.GetValues<ErrorCode>()
            .Select(RouterJson.Name)
            .Concat(Names(JsonElement.Parse(TypeSchemas.ConfigurationFile())))
            .Distinct();

        Assert.Equal("", string.Join(", ", names.Where(name => !Regex.IsMatch(docs, $"[`\".]{Regex.Escape(name)}[`\".]"))));
    }
}
