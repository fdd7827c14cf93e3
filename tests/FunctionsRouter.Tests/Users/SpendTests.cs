using System.Text;
using FunctionsRouter.Core.Accounting;
using Sylvan.Data.Csv;

namespace FunctionsRouter.Tests.Users;

public class SpendTests(RouterFixture fixture) : UserTest(fixture)
{
    [Fact]
    public async Task Every_grouping_sums_to_the_same_spend()
    {
        ChargeAMillidollar();
        var key = await Admin.NewKeyAsync("{'name': 'shop'}");
        var (id, today) = ((await key.GetAsync("/v1/me"))["id"], $"{Clock.GetUtcNow():yyyy-MM-dd}");
        await AskAsync(key, "ann");
        await (await TokenAsync(key, "ann")).RunAsync("{'query': 'hi'}");
        await AskAsync(key, "bob");
        await key.RouteAsync();
        await AskAsync(Admin, "ann");
        async Task<IEnumerable<string>> LinesAsync(string query, string field) =>
            (await Admin.GetAsync($"/v1/admin/spend?key={id}&{query}"))
                .Expect(200)
                .Json.Get("data")
                .Items()
                .Select(line => $"{line.Get(field)} {line.Get("requests")} {line.Get("cost_usd").GetDouble()}");

        Assert.Equal(["ann 2 0.002", " 1 0.001", "bob 1 0.001"], await LinesAsync("group_by=user", "user"));
        Assert.Equal(["shop 4 0.004"], await LinesAsync("group_by=key", "key_name"));
        Assert.Equal(["a 4 0.004"], await LinesAsync($"group_by=model&to={Clock.GetUtcNow():yyyy-MM-dd}", "model"));
        Assert.Equal(["a 1 0.001"], await LinesAsync("group_by=model&user=bob", "model"));
        Assert.Equal([" 1 0.001"], await LinesAsync("group_by=user&limit=1&cursor=1", "user"));
        Assert.StartsWith(today, (await LinesAsync("group_by=day,model", "day")).First());
        Assert.Empty(await LinesAsync("group_by=user&to=2020-01-01", "user"));
        Assert.Equal(["bob"], (await Admin.GetAsync($"/v1/admin/requests?key={id}&user=bob")).Json.Get("data").Each("user"));
    }

    [Fact]
    public async Task No_cell_of_the_csv_is_a_formula_and_every_id_can_be_read_back()
    {
        var key = await Admin.NewKeyAsync("{'name': '=1+1'}");
        string[] guarded =
        [
            "=cmd|'/c calc'!A0",
            "+1",
            "-1",
            "@SUM(A1)",
            "\t=1",
            " =1",
            "＝1",
            "'quoted",
            "007",
            "1e5",
            "1234567890123456789",
            "3-4",
            "5%",
            "$5",
            "(5)",
            "1,000",
            " 5",
            "12:30 PM",
            "mar1",
            "5 Jan 2026",
            "true",
            "#N/A",
        ];
        string[] plain = ["ann@example.org", "42", "April", "mark1", "Zoë 🙂", "a,b;c", "say \"hi\"", "two\r\nlines"];
        await Task.WhenAll(guarded.Concat(plain).Select(user => AskAsync(key, user)));

        using var request = Admin.Request(
            "GET",
            $"/v1/admin/spend?group_by=user&format=csv&key={(await key.GetAsync("/v1/me"))["id"]}",
            null
        );
        using var response = await Client.Http.SendAsync(request);
        var text = Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync());
        using var csv = CsvDataReader.Create(new StringReader(text[1..]));
        var cells = new List<(string User, string KeyName)>();
        while (csv.Read())
        {
            cells.Add((csv.GetString(0), csv.GetString(2)));
        }

        Assert.Equal("text/csv", response.Content.Headers.ContentType!.MediaType);
        Assert.StartsWith("\uFEFFuser,key,key_name,requests,input_tokens,output_tokens,cost_usd\r\n", text, StringComparison.Ordinal);
        Assert.Equal(
            guarded.Select(user => $"'{user}").Concat(plain).Order(StringComparer.Ordinal),
            cells.Select(cell => cell.User).Order(StringComparer.Ordinal)
        );
        Assert.All(cells, cell => Assert.Equal("'=1+1", cell.KeyName));
    }

    [Fact]
    public async Task Thousands_of_users_with_the_longest_ids_are_all_stored()
    {
        var (store, key) = (Service<UserSpendStore>(), $"{Guid.NewGuid():N}");
        for (var user = 0; user < 3000; user++)
        {
            store.Add(new(key, $"{user % 1500}{new string('\u0001', user % 250)}", "a"), new(1, 0, 0, 1));
        }

        var page = await Admin.GetAsync($"/v1/admin/spend?group_by=user&key={key}&limit=100");

        Assert.Equal(("3000", "100", "2"), (page["cost_usd"], page["next_cursor"], page["data.99.requests"]));
    }

    [Theory]
    [InlineData("group_by=week", "group_by")]
    [InlineData("format=xlsx", "format")]
    [InlineData("from=soon", "from")]
    [InlineData("from=2026-02-02&to=2026-02-01", "from")]
    [InlineData("groupby=user", "group_by")]
    public async Task A_bad_parameter_is_named(string query, string named) =>
        Assert.Contains($"'{named}'", (await Admin.GetAsync($"/v1/admin/spend?{query}")).Expect(400)["error.message"]);
}
