using System.Globalization;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.State;
using Microsoft.Extensions.DependencyInjection;

namespace FunctionsRouter.Tests.Routing;

public class CostPreviewTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Tools = "'tools': [{'type': 'function', 'function': {'name': 'look', 'parameters': {'type': 'object'}}}]";

    private static readonly string[] Prompts =
    [
        "Hello zebra",
        "What is the capital of Peru?",
        "Write a Python function that reverses a linked list.",
        "Summarise the causes of the French Revolution in two paragraphs.",
        "Prove that every finite integral domain is a field.",
    ];

    [Theory]
    [InlineData("balanced", 0.15)]
    [InlineData("weighted", 0.05)]
    public async Task The_prediction_is_what_the_router_then_does(string strategy, double sensitivity)
    {
        await ArrangeAsync(strategy, 0.5);
        var (narrow, taught) = (await Admin.NewKeyAsync("{'models': ['middle', 'large']}"), await Admin.NewKeyAsync());
        foreach (var prompt in Prompts.Concat(Prompts))
        {
            var id = (await taught.RouteAsync("'model': 'small'", prompt)).Header("x-request-id");
            (await taught.PostAsync("/v1/feedback", $"{{'request_id': '{id}', 'score': 0}}")).Expect(200);
        }

        var before = await TrafficAsync(narrow, taught);
        var preview = await PreviewAsync(sensitivity);
        await ConfigureAsync(Config(strategy, sensitivity));
        var after = await TrafficAsync(narrow, taught);

        Assert.NotEqual(before, after);
        Assert.Equal(before, SplitOf(preview.Json.Get("current")));
        Assert.Equal(after, SplitOf(preview.Json.Get("proposed")));
    }

    [Fact]
    public async Task Other_instances_and_runs_count_and_no_prompt_is_stored()
    {
        await ArrangeAsync("balanced", 0.5);
        await using var other = await Instance.StartAsync(InProcess.Storage!);
        (await other.Admin.RouteAsync("'only_models': ['small', 'zebra']", Prompts[0])).Expect(200);
        await Admin.RunAsync("{'query': 'Hello zebra'}");
        foreach (var unaffected in new[] { "'model': 'small'", "'cost_sensitivity': 0.2", "'strategy': 'cheapest'" })
        {
            (await Admin.RouteAsync(unaffected)).Expect(200);
        }

        await other.App.Services.GetRequiredService<RecentOutlines>().FlushAsync();
        await Eventually.GetAsync(() => PreviewAsync(0), preview => preview["requests"] == "2");
        Assert.All(await StoredAsync(), outline => Assert.DoesNotContain("zebra", outline.ToString()));

        await ConfigureAsync(Config("learned", 0.5));
        var preview = await PreviewAsync(0);
        Assert.Equal(("0", "2"), (preview["requests"], preview["skipped"]));
    }

    [Fact]
    public async Task Under_load_storage_holds_a_bounded_sample()
    {
        await ArrangeAsync("balanced", 0.5);
        var store = Service<IStateStore>();
        using var outlines = new RecentOutlines(store, Service<RequestIds>(), Service<LiveConfig>(), Clock);
        for (var round = 0; round < 3; round++)
        {
            for (var i = 0; i < 5000; i++)
            {
                outlines.Add(new("admin", "general", 10, RouteOptions.None, []), new TokenUsage(10, 10));
            }

            await outlines.FlushAsync();
            for (var quiet = 0; quiet < 100; quiet++)
            {
                await outlines.SyncAsync();
            }
        }

        Assert.Equal(RecentOutlines.Kept, (await StoredAsync()).Count);
    }

    [Theory]
    [InlineData("cost_sensitivity=half")]
    [InlineData("cost_sensitivity=1.1")]
    [InlineData("cost_sensitivity=NaN")]
    [InlineData("cost_sensitivity=0.5&strategy=learned")]
    public async Task A_bad_query_is_refused(string query) => (await Admin.GetAsync($"/v1/admin/cost-preview?{query}")).Expect(400);

    private static string Config(string strategy, double sensitivity) =>
        $$"""
            'providers': {'away': {'kind': 'openai', 'base_url': 'URL/v1'}, 'home': {'kind': 'openai', 'base_url': 'URL/v1', 'local': true} },
            'routing': {'strategy': '{{strategy}}', 'cost_sensitivity': {{Text(sensitivity)}} },
            'routes': {'thrifty': {'models': ['small', 'middle']} },
            'models': [
              {'id': 'small', 'model': 'm-small', 'provider': 'home', 'quality': 0.4, 'priority': 1, 'input_price': 1, 'output_price': 1, 'context_window': 2000, 'capabilities': []},
              {'id': 'middle', 'model': 'm-middle', 'provider': 'away', 'quality': 0.65, 'priority': 5, 'input_price': 2, 'output_price': 3},
              {'id': 'large', 'model': 'm-large', 'provider': 'away', 'quality': 0.9, 'priority': 10, 'input_price': 9, 'output_price': 20}
            ]
            """;

    private static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Describe(IEnumerable<(string Model, int Requests, decimal CostUsd)> shares) =>
        string.Join(", ", shares.Select(share => $"{share.Model} {share.Requests} ${share.CostUsd:0.000000}").Order());

    private static string SplitOf(JsonElement split) =>
        Describe(
            split
                .Get("models")
                .Items()
                .Select(share => (share.Get("model").Text()!, share.Get("requests").GetInt32(), share.Get("cost_usd").GetDecimal()))
        );

    private async Task ArrangeAsync(string strategy, double sensitivity)
    {
        await ConfigureAsync(Config(strategy, sensitivity));
        await Service<RecentOutlines>().FlushAsync();
        await Service<IStateStore>().DeletePartitionAsync(StateTable.Requests, "outlines");
    }

    private async Task<List<JsonElement>> StoredAsync()
    {
        var stored = new List<JsonElement>();
        await foreach (var row in Service<IStateStore>().ListAsync<JsonElement[]>(StateTable.Requests, "outlines"))
        {
            stored.AddRange(row.Value);
        }

        return stored;
    }

    private async Task<HttpAnswer> PreviewAsync(double sensitivity) =>
        (await Admin.GetAsync($"/v1/admin/cost-preview?cost_sensitivity={Text(sensitivity)}")).Expect(200);

    /// <summary>Sends each prompt under each kind of constraint, and tells who answered and at what cost.</summary>
    private async Task<string> TrafficAsync(Client narrow, Client taught)
    {
        var answers = new List<HttpAnswer>();
        foreach (var prompt in Prompts)
        {
            var turns =
                $"[{{'role': 'user', 'content': '{prompt}'}}, {{'role': 'assistant', 'content': 'Done.'}}, {{'role': 'user', 'content': 'Thanks'}}]";
            answers.AddRange(
                await Task.WhenAll(
                    Admin.RouteAsync("", prompt),
                    narrow.RouteAsync("", prompt),
                    taught.RouteAsync("", prompt),
                    Admin.RouteAsync("'local_only': true", prompt),
                    Admin.RouteAsync("'model': 'thrifty'", prompt),
                    Admin.RouteAsync("'max_cost_usd': 0.001, 'max_tokens': 100", prompt),
                    Admin.RouteAsync("'max_tokens': 3000", prompt),
                    Admin.RouteAsync(Tools, prompt),
                    Admin.PostAsync("/v1/chat/completions", $"{{'model': 'auto', 'messages': {turns}}}"),
                    Admin.PostAsync("/v1/messages", $"{{'model': 'auto', 'max_tokens': 3000, 'messages': {turns}}}")
                )
            );
        }

        var ids = answers.ConvertAll(answer => answer.Expect(200).Header("x-request-id"));
        var log = await Eventually.GetAsync(
            async () =>
                (await Admin.GetAsync("/v1/admin/requests?limit=100"))
                    .Json.Get("data")
                    .Items()
                    .Where(row => ids.Contains(row.Get("request_id").Text()))
                    .ToList(),
            rows => rows.Count == ids.Count
        );
        return Describe(
            log.GroupBy(row => row.Get("model").Text()!, row => row.Get("cost_usd").GetDecimal())
                .Select(costs => (costs.Key, costs.Count(), costs.Sum()))
        );
    }
}
