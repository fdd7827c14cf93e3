namespace FunctionsRouter.Tests.Access;

public class AdminListTests(RouterFixture fixture) : KeyUpkeepTest(fixture)
{
    [Fact]
    public async Task Keys_are_searched_and_paged_and_without_a_parameter_all_are_listed()
    {
        var keys = await Task.WhenAll(Enumerable.Range(0, 55).Select(i => Admin.NewKeyAsync($"{{'name': 'Shop Müller {i}'}}")));
        await Admin.SendAsync("DELETE", PathOf(keys[0]));
        await PatchAsync(keys[1], "{'expires_at': '2020-01-01'}");
        var all = await Admin.GetAsync("/v1/admin/keys?ignored=1");

        var first = await Admin.GetAsync("/v1/admin/keys?search=MÜLLER+shop");
        await Admin.NewKeyAsync("{'name': 'Shop Müller new'}");
        var second = await Admin.GetAsync($"/v1/admin/keys?search=MÜLLER+shop&cursor={first["next_cursor"]}");

        Assert.Equal(["data", "object"], all.Json.Fields().Select(field => field.Name));
        Assert.Equal(("55", 50, ""), (first["total"], Ids(first).Count, second["next_cursor"]));
        Assert.Equal(Ids(all).Intersect(keys.Select(IdOf)), [.. Ids(first), .. Ids(second)]);
        Assert.Equal([IdOf(keys[0])], Ids(await Admin.GetAsync("/v1/admin/keys?search=shop&status=revoked")));
        Assert.Equal([IdOf(keys[1])], Ids(await Admin.GetAsync("/v1/admin/keys?search=shop&status=expired")));
        Assert.Equal([IdOf(keys[2])], Ids(await Admin.GetAsync($"/v1/admin/keys?search={IdOf(keys[2])}")));
        foreach (var query in new[] { "limit=0", "limit=1001", "status=gone", "limit=5&serach=x" })
        {
            (await Admin.GetAsync($"/v1/admin/keys?{query}")).Expect(400);
        }
    }

    [Fact]
    public async Task Each_change_to_a_key_is_listed_with_its_time_and_fields_and_no_secret()
    {
        var started = Clock.GetUtcNow();
        var key = await Admin.NewKeyAsync("{'name': 'app', 'budget': {'usd': 1}}");
        await PatchAsync(key, "{'name': 'app', 'budget': {'usd': 2}, 'models': ['a']}");
        await PatchAsync(key, "{'name': 'app'}");
        await PatchAsync(key, "{'name': ''}");
        await RotateAsync(key, 60);
        await Admin.SendAsync("DELETE", PathOf(key));
        await Admin.SendAsync("DELETE", PathOf(key));

        var first = await Admin.GetAsync($"/v1/admin/changes?subject={IdOf(key)}&limit=3");
        var second = await Admin.GetAsync($"/v1/admin/changes?subject={IdOf(key)}&limit=3&cursor={first["next_cursor"]}");

        Assert.Equal(["key.revoked", "key.rotated", "key.edited"], first.Json.Get("data").Each("action"));
        Assert.Equal(["models: -> [\"a\"]", "budget.usd: 1 -> 2"], Fields(first, 2));
        Assert.Equal(("key.created", "app", ""), (second["data.0.action"], second["data.0.key_name"], second["next_cursor"]));
        Assert.InRange(second.Json.At("data.0.at").GetDateTimeOffset(), started, Clock.GetUtcNow());
        Assert.Equal(first["data"], (await Admin.GetAsync("/v1/admin/changes?limit=3"))["data"]);
        Assert.DoesNotMatch("[0-9a-f]{40}", first.Text + second.Text);
    }

    [Fact]
    public async Task A_change_to_the_configuration_names_its_fields_and_hides_what_could_be_a_secret()
    {
        await Admin.SendAsync("PATCH", "/v1/admin/config/models/b", "{'enabled': false}");
        await Admin.SendAsync("DELETE", "/v1/admin/config/models/a");
        await Admin.SendAsync("PUT", "/v1/admin/config?dry_run=true", Fake.Config());
        await ConfigureAsync(
            """
            'providers': {'fake': {'kind': 'openai', 'base_url': 'URL/pasted/v1', 'headers': {'x-team': 'pasted'}}},
            'models': [{'id': 'c', 'parameters': {'token': 'pasted'}}]
            """
        );

        var listed = await Admin.GetAsync("/v1/admin/changes?subject=config");

        Assert.Equal($"\"{listed["data.0.version"]}\"", (await Admin.GetAsync("/v1/admin/config")).Header("ETag"));
        Assert.Contains("providers.fake.headers: -> (hidden)", Fields(listed, 0));
        Assert.DoesNotContain("pasted", listed.Text);
        Assert.StartsWith("models[a]: {", Assert.Single(Fields(listed, 1)));
        Assert.Equal(["models[b].enabled: True -> False"], Fields(listed, 2));
    }

    [Fact]
    public async Task A_large_change_is_cut_short_and_says_so()
    {
        await ConfigureAsync($"'models': [{string.Join(", ", Enumerable.Range(0, 150).Select(i => $"{{'id': 'm{i}'}}"))}]");
        await Admin.SendAsync("DELETE", "/v1/admin/catalog");

        var listed = await Admin.GetAsync("/v1/admin/changes?limit=2");

        Assert.Equal(("catalog.reset", 100, "52"), (listed["data.0.action"], Fields(listed, 1).Count, listed["data.1.left_out"]));
    }

    private static List<string> Ids(HttpAnswer list) => [.. list.Expect(200).Json.Get("data").Each("id")];

    private static List<string> Fields(HttpAnswer list, int index) =>
        [
            .. list
                .Json.At($"data.{index}.changes")
                .Items()
                .Select(change => $"{change.Get("field")}: {$"{change.Get("from")} -> {change.Get("to")}".Trim()}"),
        ];
}
