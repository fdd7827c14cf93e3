namespace FunctionsRouter.Tests.Configuration;

public class LiveConfigTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Config = "/v1/admin/config";

    [Fact]
    public async Task An_export_imports_again_once_and_holds_no_key()
    {
        var export = await Admin.GetAsync(Config);
        var editor = Admin.With("If-Match", export.Header("ETag")!);

        Assert.DoesNotContain(Fake.Key, export.Text);
        Assert.Equal(export.Text, (await editor.SendAsync("PUT", Config, export.Json)).Expect(200).Text);
        (await editor.SendAsync("PUT", Config, export.Json)).Expect(412, "version_mismatch");
    }

    [Fact]
    public async Task A_faulty_import_or_a_dry_run_changes_nothing()
    {
        var before = (await Admin.GetAsync(Config)).Header("ETag");
        Assert.Equal(
            "models[0].provider",
            (await Admin.SendAsync("PUT", Config, Fake.Config("'models': [{'id': 'x', 'provider': 'none'}]"))).Expect(400)[
                "error.faults.0.path"
            ]
        );
        (await Admin.SendAsync("PUT", $"{Config}?dry_run=true", Fake.Config("'models': [{'id': 'x'}]"))).Expect(200);
        Assert.Equal(before, (await Admin.GetAsync(Config)).Header("ETag"));
    }

    [Fact]
    public async Task Models_and_patterns_change_singly_without_a_restart()
    {
        const string Model = "{'id': 'org/new', 'provider': 'fake', 'model': 'new', 'priority': 1, 'specialties': ['legal']}";
        async Task<string> UsedAsync() => (await Admin.RouteAsync(query: "a tort"))["model_used"];

        (await Admin.PostAsync($"{Config}/patterns/legal", "{'patterns': ['tort']}")).Expect(201);
        (await Admin.PostAsync($"{Config}/models", Model)).Expect(201);
        (await Admin.PostAsync($"{Config}/models", Model)).Expect(409);
        Assert.Equal("org/new", await UsedAsync());
        Assert.Equal("org/new", (await Admin.GetAsync("/v1/models/org%2Fnew"))["id"]);

        (await Admin.SendAsync("PATCH", $"{Config}/models/org/new", "{'enabled': false}")).Expect(200);
        Assert.Equal("a", await UsedAsync());
        (await Admin.SendAsync("DELETE", $"{Config}/patterns/legal")).Expect(400, "invalid_configuration");
        (await Admin.SendAsync("DELETE", $"{Config}/models/org%2Fnew")).Expect(200);
        Expect.Json("{}", (await Admin.SendAsync("DELETE", $"{Config}/patterns/legal")).Json.At("classification.patterns"));
    }
}
