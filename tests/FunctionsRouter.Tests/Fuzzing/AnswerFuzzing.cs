using System.Text;
using FunctionsRouter.Tests.Providers;

namespace FunctionsRouter.Tests.Fuzzing;

/// <summary>Every provider's answers, on to every format of the caller's.</summary>
public class AnswerFuzzing(RouterFixture fixture) : FuzzTest(fixture)
{
    [Fact]
    public async Task A_damaged_answer_ends_as_an_answer_or_a_typed_error()
    {
        await UseEveryKindAsync();
        var keys = new[] { Admin, await Admin.NewKeyAsync("{'privacy': {'action': 'mask'}}") };
        await Fuzz.RunAsync(
            600,
            async random =>
            {
                var (kind, format, stream) = (random.Pick(Kinds), random.Pick(CallerFormat.All), random.Next(3) > 0);
                var (whole, events) = ValidAnswers.ByKind[kind];
                string Damaged(string data) => data.IndexOf('{') is >= 0 and var at ? data[..at] + Damage.Json(data[at..], random) : data;

                var sent = stream ? Damage.Events(events, Damaged, random) : [Damaged(whole)];
                Reply(stream ? ValidAnswers.Stream(kind, sent) : Encoding.UTF8.GetBytes(sent[0]), kind, stream);
                var options = random.Pick("", "", "'stream_recovery': 'buffer'", "'cache': {'ttl_seconds': 5}");
                var answer = await format.AskAsync(random.Pick(keys), kind, $"Write to a{random.Next()}@example.org", stream, options);
                AssertTyped(
                    answer,
                    $"{kind} to {format.Path}, {options}: {string.Join('\n', sent.Select(data => Spelling.Shorten(data, 900)))}"
                );
                return format.WholeText(answer) is not null;
            }
        );
    }

    [Fact]
    public async Task An_answer_that_is_cut_or_has_a_cut_event_is_never_given_as_whole()
    {
        await UseEveryKindAsync();
        await Fuzz.RunAsync(
            300,
            async random =>
            {
                var (kind, format, stream) = (random.Pick(Kinds), random.Pick(CallerFormat.All), random.Next(5) > 0);
                var (whole, events) = ValidAnswers.ByKind[kind];
                var at = random.Next(events.Length);
                var bytes = stream ? ValidAnswers.Stream(kind, events) : Encoding.UTF8.GetBytes(TestJson.Quoted(whole));
                var cutEvent = events[at][..random.Next(events[at].IndexOf('{') + 2, events[at].Length)];
                byte[] sent = random.Next(stream ? 4 : 2) switch
                {
                    0 => bytes,
                    1 => bytes[..random.Next(bytes.Length)],
                    2 => ValidAnswers.Stream(kind, events[..at]),
                    _ => ValidAnswers.Stream(kind, [.. events[..at], cutEvent, .. events[(at + 1)..]]),
                };
                Reply(sent, kind, stream);

                var answer = await format.AskAsync(Admin, kind, "hello", stream);
                var (text, input) = (format.WholeText(answer), $"{kind} to {format.Path}: {Encoding.UTF8.GetString(sent)}");
                AssertTyped(answer, input);
                var hasArguments = answer.Text.Contains(":1}", StringComparison.Ordinal);
                Assert.True(text is null ? sent != bytes : text == AnswerFixtures.Text && hasArguments, $"{input}\n{answer.Text}");
                return text is not null;
            }
        );
    }

    [Fact]
    public async Task Damaged_vectors_and_images_end_as_an_answer_or_a_typed_error()
    {
        await UseEveryKindAsync();
        await Fuzz.RunAsync(
            150,
            async random =>
            {
                var (model, whole) = random.Pick(ValidAnswers.Others);
                var sent = Damage.Json(whole, random);
                Reply(Encoding.UTF8.GetBytes(sent), model, stream: false);
                var answer = await (
                    model == "openai-image"
                        ? Admin.PostAsync("/v1/images/generations", $"{{'model': '{model}', 'prompt': 'p'}}")
                        : Admin.PostAsync(
                            "/v1/embeddings",
                            $"{{'model': '{model}', 'input': ['a', 'b'], 'encoding_format': '{random.Pick("float", "base64")}'}}"
                        )
                );
                AssertTyped(answer, $"{model}: {sent}");
                return answer.Status == 200;
            }
        );
    }

    private void Reply(byte[] body, string model, bool stream) =>
        Fake.Script(
            "*",
            call =>
            {
                call.Http.Response.ContentType = stream ? call.Format.StreamType : "application/json";
                return call.ModelAsked == model
                    ? call.Http.Response.Body.WriteAsync(body).AsTask()
                    : call.FailAsync(400, "invalid_request_error", "No.");
            }
        );
}
