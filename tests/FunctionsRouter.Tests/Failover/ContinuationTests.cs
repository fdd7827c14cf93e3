using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Failover;

namespace FunctionsRouter.Tests.Failover;

public class ContinuationTests(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Cut = "Rain falls softly on";
    private const string Whole = "Rain falls softly on the roof.";
    private const string ThreeModels = "'models': [{'id': 'a', 'priority': 9}, {'id': 'b', 'priority': 8}, {'id': 'c'}]";
    private const string Prefilling = "'models': [{'id': 'a', 'priority': 9}, {'id': 'b', 'rules': {'prefill': true}}]";

    [Theory]
    [InlineData(Cut, "...falls softly on the roof.", Whole)]
    [InlineData(Cut, "… softly on the roof.", Whole)]
    [InlineData("Rain falls sof", Whole, Whole)]
    [InlineData("Rain falls softly on ", Whole, Whole)]
    [InlineData("It is done.", "It is done.", "It is done.")]
    [InlineData("if (x)\n  ", "if (x)\n    go();", "if (x)\n    go();")]
    [InlineData("Sing la la la la la la", "la la la la la la la end", "Sing la la la la la la la la end")]
    [InlineData("雨が静かに屋根の上に降って", "屋根の上に降っている。", "雨が静かに屋根の上に降っている。")]
    public async Task A_model_that_repeats_the_last_words_carries_on_and_each_word_comes_once(string cut, string next, string whole)
    {
        Fake.Say("b", next);
        var answer = await CutAndContinueAsync(cut);
        Assert.Equal((whole, true, "a:broken_stream b:success"), (answer.Streamed, answer.IsDone, answer.Attempts));
    }

    [Theory]
    [InlineData(Cut, "Drops patter gently against my window.")]
    [InlineData(Cut, "Rain falls gently on my window.")]
    [InlineData(Cut, "the roof.")]
    [InlineData(Cut, "on a wet day, drops patter.")]
    [InlineData(Cut, Cut)]
    [InlineData("We left at noon and it rained. It was", "It was noon when we left.")]
    [InlineData("We left the house at noon, and then it began to", "and then it began to We left the house at noon, in the rain.")]
    public async Task Any_other_text_is_never_shown_and_the_error_names_the_cut(string cut, string next)
    {
        Fake.Say("b", next);
        var answer = await CutAndContinueAsync(cut);
        Assert.Equal((cut, false, "a:broken_stream b:not_continued"), (answer.Streamed, answer.IsDone, answer.Attempts));
        Assert.Equal("stream_broken", answer.Events[^1].At("error.code").Text());
        Assert.Contains("cut off", answer.Events[^1].At("error.message").Text());
        Assert.True(answer.Events[^1].At("error.attempts.1.cost_usd").Number() > 0);
    }

    [Theory]
    [InlineData("Drops patter on my window.", "not_continued")]
    [InlineData("", "empty_answer")]
    public async Task After_a_model_that_does_not_carry_on_the_next_may(string ofB, string outcome)
    {
        await ConfigureAsync(ThreeModels);
        Fake.Say("b", ofB);
        Fake.Say("c", Whole);
        var answer = await CutAndContinueAsync(Cut);
        Assert.Equal((Whole, $"a:broken_stream b:{outcome} c:success"), (answer.Streamed, answer.Attempts));
    }

    [Fact]
    public async Task A_second_cut_is_carried_on_from_all_that_was_shown_and_the_whole_is_cached()
    {
        await ConfigureAsync($"{ThreeModels}, 'cache': {{'mode': 'cache_first'}}");
        Fake.Script("b", call => call.DeltaAsync(new { content = $"{Cut} the old tin" }));
        Fake.Script("c", call => call.AnswerAsync($"{call.Prompt.Split('\n')[^1]} roof."));
        Assert.Equal($"{Cut} the old tin roof.", (await CutAndContinueAsync(Cut)).Streamed);
        Assert.Equal(($"{Cut} the old tin roof.", "a b c"), ((await Admin.RouteAsync())["answer"], Fake.Called));
    }

    [Fact]
    public async Task A_model_that_restarts_is_stopped_at_once()
    {
        Fake.Script(
            "b",
            async call =>
            {
                await call.DeltaAsync(new { content = "Drops patter" });
                await Task.Delay(Timeout.Infinite, call.Http.RequestAborted);
            }
        );
        await ConfigureAsync("'timeouts': {'idle_ms': 200000}");
        Assert.Equal("a:broken_stream b:not_continued", (await CutAndContinueAsync(Cut)).Attempts);
    }

    [Theory]
    [InlineData("Rain falls softly on ", " the roof.", Whole)]
    [InlineData("Rain falls sof", "tly on the roof.", Whole)]
    [InlineData("She said that", " that was all.", "She said that that was all.")]
    [InlineData("It is done.", "", "It is done.")]
    public async Task A_model_with_prefill_is_given_the_text_as_its_own(string cut, string next, string whole)
    {
        await ConfigureAsync(Prefilling);
        Fake.Say("b", next);
        var answer = await CutAndContinueAsync(cut);
        Assert.Equal((whole, true), (answer.Streamed, answer.IsDone));
        Expect.Json($"{{'role': 'assistant', 'content': '{cut.TrimEnd()}'}}", Fake.Calls[1].Body.Get("messages").Items().Last());
    }

    [Theory]
    [InlineData("invalid_request")]
    [InlineData("not_continued")]
    public async Task A_model_that_refuses_or_ignores_the_prefill_is_asked_the_other_way(string outcome)
    {
        await ConfigureAsync(Prefilling);
        Fake.Script(
            "b",
            call =>
                call.Body.Get("messages").Items().Last().Get("role").Is("user") ? call.AnswerAsync(Whole)
                : outcome == "not_continued" ? call.AnswerAsync("Drops patter on my window.")
                : call.FailAsync(400, "invalid_request_error", "The conversation must end with the user.")
        );
        var answer = await CutAndContinueAsync(Cut);
        Assert.Equal((Whole, true, $"a:broken_stream b:{outcome} b:success"), (answer.Streamed, answer.IsDone, answer.Attempts));
    }

    [Theory]
    [InlineData("The steps are:")]
    [InlineData("The steps are 1")]
    public async Task A_new_sentence_straight_after_a_prefill_is_not_shown(string cut)
    {
        await ConfigureAsync(Prefilling);
        Fake.Say("b", "Here is how.", "Here is how.");

        var answer = await CutAndContinueAsync(cut);

        Assert.Equal((cut, false), (answer.Streamed, answer.IsDone));
    }

    [Fact]
    public void Wherever_a_text_is_cut_and_however_the_rest_arrives_the_caller_gets_the_text() =>
        Seeded.Check(
            2000,
            random =>
            {
                var text =
                    string.Concat(
                        Enumerable
                            .Range(0, 30)
                            .Select(at =>
                                $"{random.Pick("w", "Word", "語語語語語語語語語語語語語語語語")}{at}{random.Pick(" ", " ", "\n\n", ", ", ". ")}"
                            )
                    ) + "end.";
                var cut = text[..random.Next(1, text.Length - 1)];
                var continuation = new Continuation(cut, prefills: false);
                var anchor = continuation.Ask(new([Message.Create("user", "hi")])).Messages[^1].Text().Split('\n', 2)[1];
                var shown = (anchor + text[cut.TrimEnd().Length..])
                    .Chunk(random.Next(1, 12))
                    .SelectMany(piece => continuation.Take(Reply.Of(new() { Text = new(piece) })))
                    .ToList();
                Assert.Equal(text, cut + string.Concat(shown.Concat(continuation.End()).Select(piece => piece.First.Text)));
            }
        );

    private Task<HttpAnswer> CutAndContinueAsync(string cut)
    {
        Fake.Script("a", call => call.DeltaAsync(new { content = cut }));
        return Admin.StreamAsync("'stream_recovery': 'continue'");
    }
}
