using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Failover;

public class StreamTests(RouterFixture fixture) : RouterTest(fixture)
{
    private static readonly string[] Words = [.. Enumerable.Range(1, 60).Select(number => $"word{number}")];
    private static readonly string Whole = string.Join(' ', Words);

    [Fact]
    public async Task Case_1_an_error_after_a_role_chunk_is_invisible()
    {
        Fake.Fail("a", FaultKind.ErrorEvent);
        Fake.Say("b", Whole);
        var answer = await Admin.StreamAsync();

        Assert.Equal((Whole, true, "b"), (answer.Streamed, answer.IsDone, answer.Header("x-router-model")));
        Assert.Single(answer.Events, chunk => chunk.At("choices.0.delta.role").Exists());
    }

    [Theory]
    [InlineData("Cut")]
    [InlineData("Garbage")]
    [InlineData("Stall")]
    public async Task Case_2_a_broken_stream_ends_in_an_error_and_is_not_cached(string fault)
    {
        await ConfigureAsync(
            "'cache': {'mode': 'cache_first'}, 'models': [{'id': 'a', 'priority': 9, 'timeouts': {'idle_ms': 1500}}, {'id': 'b'}]"
        );
        Fake.Fail("a", Enum.Parse<FaultKind>(fault), times: 1);
        var answer = await Admin.StreamAsync();

        Assert.Equal(("This is a", false, "stream_broken"), (answer.Streamed, answer.IsDone, answer.Events[^1].At("error.code").Text()));
        Assert.DoesNotContain(answer.Events, chunk => chunk.At("choices.0.finish_reason").Exists());
        Assert.Equal(("False", "a a"), ((await Admin.RouteAsync())["cached"], Fake.Called));
    }

    [Fact]
    public async Task Case_2_a_finish_reason_without_done_is_a_success()
    {
        Fake.Script("a", call => call.DeltaAsync(new { content = "all" }, "stop"));
        var answer = await Admin.StreamAsync();
        Assert.Equal(("all", true, "a:success"), (answer.Streamed, answer.IsDone, answer.Attempts));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(35)]
    [InlineData(38)]
    public async Task Case_3_continue_gives_each_word_once_wherever_the_next_model_resumes(int resumeAt)
    {
        Fake.Set(
            new()
            {
                Model = "a",
                Fault = FaultKind.Cut,
                Text = Whole,
                AfterWords = 40,
            }
        );
        Fake.Script(
            "b",
            call =>
                call.Body.Get("messages").Items().Last().Get("role").Is("assistant")
                    ? call.FailAsync(400, "invalid_request_error", "The last message must be the user's.")
                    : call.AnswerAsync(string.Join(' ', Words[resumeAt..]))
        );
        var answer = await Admin.StreamAsync("'stream_recovery': 'continue'");

        Assert.Equal((Whole, true, "a:broken_stream b:success"), (answer.Streamed, answer.IsDone, answer.Attempts));
        Assert.Equal(["a", "b"], answer.Events.Select(chunk => chunk.Get("model").Text()).Distinct());
    }

    [Fact]
    public async Task Empty_chunks_are_no_progress()
    {
        await ConfigureAsync("'timeouts': {'idle_ms': 300}");
        Fake.Script(
            "a",
            async call =>
            {
                await call.DeltaAsync(new { content = "Rain" });
                while (!call.Http.RequestAborted.IsCancellationRequested)
                {
                    await call.DeltaAsync(new { });
                    await Task.Delay(20);
                }
            }
        );
        Assert.Equal("a:timeout", (await Admin.StreamAsync("'timeout_ms': 30000")).Attempts);
    }

    [Fact]
    public async Task Case_3_a_cut_inside_tool_arguments_is_never_spliced()
    {
        Fake.Script(
            "a",
            call =>
                call.DeltaAsync(
                    new
                    {
                        tool_calls = new[]
                        {
                            new
                            {
                                index = 0,
                                id = "c",
                                function = new { name = "f", arguments = "{\"a\":" },
                            },
                        },
                    }
                )
        );
        var answer = await Admin.StreamAsync("'stream_recovery': 'continue'");

        Assert.Contains("cut off", answer.Events[^1].At("error.message").Text());
        Assert.Equal(("a", false), (Fake.Called, answer.IsDone));
    }

    [Fact]
    public async Task Buffer_rescues_a_cut_unseen()
    {
        Fake.Fail("a", FaultKind.Cut);
        Fake.Say("b", Whole);
        var answer = await Admin.StreamAsync("'stream_recovery': 'buffer'");
        Assert.Equal((Whole, true, "a:broken_stream b:success"), (answer.Streamed, answer.IsDone, answer.Attempts));
    }

    [Theory]
    [InlineData("None", "data: [DONE]")]
    [InlineData("ServerError", "all_models_failed")]
    public async Task Case_5_comments_keep_a_silent_line_open_and_failover_still_works(string faultOfB, string ending)
    {
        await ConfigureAsync("'timeouts': {'heartbeat_ms': 20}");
        var heard = new TaskCompletionSource();
        Fake.Script(
            "a",
            async call =>
            {
                await heard.Task;
                await call.FailAsync(500, "server_error", "Failed after thinking.");
            }
        );
        Fake.Fail("b", Enum.Parse<FaultKind>(faultOfB));

        using var response = await Client.Http.SendAsync(
            Admin.Request("POST", "/v1/route", "{'query': 'hi', 'stream': true}"),
            HttpCompletionOption.ResponseHeadersRead
        );
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync());
        Assert.StartsWith(":", await reader.ReadLineAsync());
        heard.SetResult();
        Assert.Contains(ending, (await reader.ReadToEndAsync()).TrimEnd().Split('\n')[^1]);
    }

    [Fact]
    public async Task A_failure_before_any_byte_keeps_its_status()
    {
        await ConfigureAsync("'timeouts': {'heartbeat_ms': 60000}");
        Fake.Fail("*", FaultKind.ServerError);
        (await Admin.StreamAsync()).Expect(502, "all_models_failed");
    }
}
