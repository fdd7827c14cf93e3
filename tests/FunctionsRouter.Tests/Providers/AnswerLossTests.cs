using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Measures how many real answers lose something on their way through. ROUTER_TEST_RECORDINGS names their folder.</summary>
public class AnswerLossTests(RouterFixture fixture) : RouterTest(fixture)
{
    private static readonly string[] NativeKinds = ["anthropic", "gemini", "cohere"];

    [Fact]
    public async Task Under_one_recorded_answer_in_200_loses_anything()
    {
        var files = Directory.GetFiles(Expect.PathFrom("ROUTER_TEST_RECORDINGS"), "*.json", SearchOption.AllDirectories);
        var (answers, losses) = (0, new List<string>());
        foreach (
            var vendor in files
                .Order()
                .GroupBy(file => Path.GetFileName(Path.GetDirectoryName(file)))
                .Where(vendor => vendor.Key != "ollama")
        )
        {
            var kind = NativeKinds.Contains(vendor.Key) ? vendor.Key : "openai";
            await ConfigureAsync(
                $$$"""
                'retry': {'max_retries': 0}, 'circuit': {'failure_threshold': 1000}, 'models': [{'id': 'a'}],
                'providers': {'p': {'kind': '{{{kind}}}', 'base_url': 'URL'}}
                """
            );
            Fake.Forget();
            foreach (var file in vendor)
            {
                var exchange = JsonElement.Parse(await File.ReadAllBytesAsync(file));
                var response = exchange.Get("response");
                var body = response.Get("body").Text()!;
                if (response.Get("status").Count() == 200 && new RecordedAnswer(body) is { IsAnswer: true } recorded)
                {
                    answers++;
                    Fake.Script("*", call => call.Http.Response.WriteAsync(body));
                    if (await FirstLossAsync(recorded, prompt: file, choices: exchange.At("request.body.n").Count()) is { } loss)
                    {
                        losses.Add($"{loss} in {file}");
                    }
                }
            }
        }

        var report = string.Join('\n', losses.Order().Prepend($"{losses.Count} of {answers} answers lost something."));
        TestContext.Current.TestOutputHelper!.WriteLine(report);
        Assert.True(losses.Count * 200 < answers, report);
    }

    /// <summary>Asks for the answer as it was recorded, then from the cache in the other form, and as a routing result.</summary>
    private async Task<string?> FirstLossAsync(RecordedAnswer recorded, string prompt, int? choices)
    {
        (string Path, bool Streams, string Mode)[] ways =
        [
            ("/v1/chat/completions", recorded.IsStream, "network_first"),
            ("/v1/chat/completions", !recorded.IsStream, "cache_only"),
            ("/v1/route", false, "cache_only"),
        ];
        foreach (var (path, streams, mode) in ways)
        {
            var body = new
            {
                model = "a",
                n = choices,
                messages = new[] { new { role = "user", content = prompt } },
                stream = streams,
                stream_options = streams ? new { include_usage = true } : null,
                router = new { cache = new { mode } },
            };
            var answer = await Admin.PostAsync(path, body);

            // An answer that reached the output limit is not cached.
            var loss =
                answer["error.code"] == "cache_miss" ? null
                : answer.Status != 200 || streams && !answer.IsDone ? $"all ({answer.Attempts})"
                : recorded.FirstLoss(answer);
            if (loss is not null)
            {
                return $"{mode} {path}: {loss}";
            }
        }

        return null;
    }
}
