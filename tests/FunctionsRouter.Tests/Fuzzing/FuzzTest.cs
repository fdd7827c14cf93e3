namespace FunctionsRouter.Tests.Fuzzing;

/// <summary>A router with one model of each provider's format, named after it, whose circuits stay closed.</summary>
public abstract class FuzzTest(RouterFixture fixture) : RouterTest(fixture)
{
    private protected static readonly string[] Kinds = ["openai", "anthropic", "gemini", "cohere", "bedrock", "responses"];

    private protected Task UseEveryKindAsync()
    {
        Fake.Forget();
        static string Provider(string kind) =>
            $"'{kind}': {{'kind': '{kind.Replace("responses", "openai")}', 'base_url': 'URL', 'api_key_env': '{Fake.KeySetting}'}}";
        static string Model(string kind) =>
            $"{{'id': '{kind}', 'provider': '{kind}', 'input_price': 1, 'output_price': 2 {(kind == "responses" ? ", 'api': 'responses'" : "")}}}";
        static string Embedder(string kind) => $"{{'id': '{kind}-embedding', 'provider': '{kind}', 'kind': 'embedding'}}";

        return ConfigureAsync(
            $$"""
            'circuit': {'failure_threshold': 1000000000, 'cooldown_ms': 0, 'long_cooldown_ms': 0}, 'retry': {'max_retries': 0}, 'routing': {'top_k': 1},
            'providers': { {{string.Join(',', Kinds.Select(Provider))}} },
            'models': [{{string.Join(',', Kinds.Select(Model))}}, {{Embedder("openai")}}, {{Embedder("gemini")}}, {{Embedder("cohere")}},
              {'id': 'openai-image', 'provider': 'openai', 'kind': 'image'}]
            """
        );
    }

    /// <summary>An answer, an error with a name, or a stream of JSON events that ends as one of the two.</summary>
    private protected static void AssertTyped(HttpAnswer answer, string input)
    {
        var last = answer.Json.Exists() ? answer.Json : answer.Events.LastOrDefault();
        var isError = last.At("error.message").IsText();
        var hasEnded = answer.Json.Exists()
            ? isError == answer.Status >= 400
            : isError || answer.IsDone || last.Get("type").Is("message_stop");
        Assert.True(
            hasEnded && answer.Status != 500 && !answer.Text.Contains("internal_error", StringComparison.Ordinal),
            $"{Spelling.Shorten(input, 6000)}\n{answer.Status} {Spelling.Shorten(answer.Text, 1500)}"
        );
    }
}
