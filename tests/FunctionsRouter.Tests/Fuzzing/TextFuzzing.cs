using System.Text;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Queries;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Structured;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Fuzzing;

public class TextFuzzing
{
    private static readonly string[] Pieces =
    [
        .. @"ann@example.org|4111 1111 1111 1111|DE89 3704 0044 0532 0130 00|+44 20 7946 0958|phone: |password=|sk-|EMP-123456|\u0040|\ud83d|\u00|\n|\|%40|# |Chapter 1|🙂|東|é|٣|1|-|.|@|(| ".Split(
            '|'
        ),
        "\n",
        "\r\n",
        new('x', 200),
    ];

    private static readonly string[] PatternPieces =
        @". * + ? ^ $ \b ( ) | [ ] [^x] {2} {9999} \ \1 (?=a) \d \s \p{L} \uD83D \uDE42 x 🙂 @".Split(' ');

    private static readonly ActiveConfig Masking = new(
        RouterJson.Deserialize<RouterConfig>(
            TestJson.Quoted("{'privacy': {'action': 'mask', 'patterns': {'staff': 'EMP-[0-9]{6}', 'odd': 'u00|東.'}}}")
        ),
        1,
        new ConfigurationManager(),
        [.. QueryTypes.BuiltIn.Keys],
        default
    );

    [Fact]
    public Task The_scanner_finds_values_in_order_in_any_cut_of_a_text() =>
        Fuzz.Run(
            2000,
            random =>
            {
                var text = Text(random);
                text = text.Remove(random.Next(text.Length), 1);
                var end = 0;
                foreach (var found in new TextScanner(Masking.Privacy).Find(text, random.Pick("", "phone", "api_key")))
                {
                    Assert.True(end <= found.Start && found.Start < found.End && found.End <= text.Length, text);
                    end = found.End;
                }

                return end > 0;
            }
        );

    [Fact]
    public Task The_text_tools_take_any_pattern_and_range_and_give_whole_characters() =>
        Fuzz.Run(
            200,
            random =>
            {
                var text = Text(random);
                var context = new RequestContext("id", new(Caller.Admin, default), Masking, default);
                int? Place() => random.Pick<int?>(null, -1, int.MaxValue, int.MinValue, random.Next(text.Length), random.Next(text.Length));
                TextTools Tools(int start, int end) => new(context, text, start, end, random.Pick(50, 500), TimeProvider.System);

                if (!Tools(0, text.Length).Within(Place(), Place()).TryGet(out var range, out _))
                {
                    return false;
                }

                var (tools, pattern) = (Tools(range.Start, range.End), string.Concat(random.GetItems(PatternPieces, random.Next(4))));
                foreach (var result in new[] { tools.Outline(), tools.Read(Place(), Place()).Text, tools.Search(pattern, Place()).Text })
                {
                    Assert.True(
                        result == Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(result)),
                        $"Half a character, for {pattern}: {result}"
                    );
                }

                return true;
            }
        );

    [Fact]
    public Task A_damaged_schema_is_refused_or_splits_into_schemas_that_join_again() =>
        Fuzz.Run(
            500,
            random =>
            {
                var valid = ValidRequests.Schema.Replace(
                    "'b':",
                    "'c': {'properties': {'x': {}, 'y': {'$ref': '#/$defs/d'}}}, 'd': true, 'b':"
                );
                var schema = JsonText.ParseOrNothing(Damage.Json(valid, random));
                if (!SafeSchema.Build(schema).TryGet(out var whole, out _) || !SchemaParts.Of(schema).TryGet(out var parts, out _))
                {
                    return false;
                }

                Assert.All(parts, part => Assert.True(SafeSchema.Build(part).Error is null, $"A part is no schema: {schema}\n{part}"));
                var values = parts.ConvertAll(_ =>
                    JsonRepair.Extract($"Here: {Damage.Json("{'a': 'x', 'b': [1], 'c': {'y': null}}", random)}.")
                );
                var joined = RouterJson.Element(
                    SchemaParts.Join(parts, values.ConvertAll(value => value.IsObject() ? value : TestJson.Parse("{}")))
                );
                Assert.InRange(whole.Problems(joined)?.Count ?? 0, 0, 10);
                return true;
            }
        );

    [Fact]
    public void A_pattern_or_a_search_that_meets_half_an_emoji_takes_all_of_it()
    {
        var found = Assert.Single(new TextScanner(Masking.Privacy).Find("a東🙂b"));
        Assert.Equal((1, 4), (found.Start, found.End));

        var context = new RequestContext("id", new(Caller.Admin, default), Masking, default);
        Assert.Equal("0: 🙂x", new TextTools(context, "🙂x", 0, 3, 500, TimeProvider.System).Search("x", 1).Text);
    }

    private static string Text(Random random) => string.Concat(random.GetItems(Pieces, random.Next(1, 40)));
}
