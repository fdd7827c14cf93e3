using FunctionsRouter.Cli.Checking;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Catalog.Import;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Tests.Providers;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Catalog;

public class CatalogProperties
{
    private const string Own = """
        {'as_of': '2026-11-01', 'models': [{'vendor': 'openai', 'model': 'gpt-5.4', 'prices': {'input': 1, 'output': 2, 'cache_read': 0.1}, 'lacks': ['vision'],
         'long_context': {'above_input_tokens': 9, 'prices': {'input': 2, 'output': 3}}, 'tiers': {'flex': {'input': 1, 'output': 1}},
         'price_change': {'from': '2026-11-20', 'prices': {'input': 5, 'output': 6}}, 'retires_on': '2027-01-01', 'context_window': 5, 'rules': {'prefill': true}},
         {'vendor': 'v', 'model': 'm', 'kind': 'embedding', 'prices': {'input': 1}}]}
        """;

    private static readonly DateOnly Today = new(2026, 12, 1);

    [Theory]
    [InlineData(Own)]
    [InlineData(CatalogImportTests.LiteLlm)]
    public Task A_damaged_file_is_refused_or_is_stored_whole_and_then_changes_nothing(string file) =>
        Seeded.CheckBothWaysAsync(
            1000,
            async random =>
            {
                var bytes = ParserProperties.Mutate(file, random);
                if (!Merge(ModelCatalog.BuiltIn, bytes).TryGet(out var first, out var error))
                {
                    Assert.Equal(400, error.Status());
                    return false;
                }

                var stored = StoredImports.Of(1, first.Models.Select(model => ImportedEntry.Of(model, ModelCatalog.BuiltIn, Today)));
                Assert.True(Merge(ImportedEntry.Apply(ModelCatalog.BuiltIn, stored.Unpack()), bytes).TryGet(out var second, out _));
                Assert.Equal("[]", RouterJson.Serialize(second.Report.Changes));
                return true;
            }
        );

    [Theory]
    [InlineData(-1, 7)]
    [InlineData(1, 3)]
    public void A_later_release_adds_its_other_facts_and_wins_where_it_is_newer(int daysAfterImport, int price)
    {
        var entry = new CatalogModel("v", "m")
        {
            Prices = new() { Input = 2 },
            ContextWindow = 10,
        };
        var imported = ImportedEntry.Of(entry with { Prices = new() { Input = 7 } }, new(new(Today.AddDays(-50), [entry])), Today);
        var release = new ModelCatalog(
            new(
                Today.AddDays(daysAfterImport),
                [
                    entry with
                    {
                        Prices = new() { Input = 3 },
                        ContextWindow = 20,
                    },
                ]
            )
        );
        var found = ImportedEntry.Apply(release, [imported]).Find("v", "m")!;
        Assert.Equal((price, 20), (found.Prices!.Input, found.ContextWindow));
    }

    [Fact]
    public void The_models_that_a_key_alone_brings_are_priced_and_not_retiring()
    {
        string[] vendors = ["OPENAI", "ANTHROPIC", "GEMINI", "MISTRAL", "DEEPSEEK", "GROQ", "COHERE", "OPENROUTER"];
        var settings = new ConfigurationManager();
        Array.ForEach(vendors, vendor => settings[$"{vendor}_API_KEY"] = "k");
        var config = new ActiveConfig(
            EnvironmentConfig.Build(settings),
            1,
            settings,
            [.. QueryTypes.BuiltIn.Keys],
            ModelCatalog.BuiltIn.AsOf
        );
        Assert.Equal(vendors.Length, config.Providers.Count);
        Assert.All(config.Models, model => Assert.NotNull(model.Pricing));
        Assert.Empty(CatalogWarnings.For(config));
    }

    private static Result<CatalogMerge> Merge(ModelCatalog catalog, byte[] file) =>
        PriceList.Read(file, catalog).Then(list => CatalogMerge.Of(catalog, list, Today));
}
