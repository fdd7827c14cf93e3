using FunctionsRouter.Cli.Simulation.Strict;

namespace FunctionsRouter.Tests.Providers.Rules;

/// <summary>Tests in which each model sits behind a fake as strict as its vendor.</summary>
public abstract class VendorTest(RouterFixture fixture) : RouterTest(fixture)
{
    protected const string Tools = "'tools': [{'type': 'function', 'function': {'name': 'f', 'parameters': {'type': 'object'}}}]";
    protected const string Question = "{'role': 'user', 'content': 'hi'}";
    protected const string Json = """{"n": 3}""";

    private protected static readonly Dictionary<string, (string Kind, Vendor Vendor)> Models = new()
    {
        ["gpt-4.1"] = ("openai", Vendor.OpenAI),
        ["gpt-5"] = ("openai", Vendor.OpenAI),
        ["gpt-5-mini"] = ("openai", Vendor.OpenAI),
        ["gpt-5.4-mini"] = ("openai", Vendor.OpenAI),
        ["gpt-5.6-luna"] = ("openai", Vendor.OpenAI),
        ["gpt-6-astra"] = ("openai", Vendor.OpenAI),
        ["claude-haiku-4-5"] = ("anthropic", Vendor.Anthropic),
        ["claude-sonnet-4-6"] = ("anthropic", Vendor.Anthropic),
        ["claude-opus-4-6"] = ("anthropic", Vendor.Anthropic),
        ["claude-sonnet-5"] = ("anthropic", Vendor.Anthropic),
        ["claude-fable-5"] = ("anthropic", Vendor.Anthropic),
        ["claude-opus-5-5"] = ("anthropic", Vendor.Anthropic),
        ["gemini-2.5-flash"] = ("gemini", Vendor.Gemini),
        ["gemini-2.5-pro"] = ("gemini", Vendor.Gemini),
        ["gemini-3.1-pro-preview"] = ("gemini", Vendor.Gemini),
        ["gemini-3.5-flash-lite"] = ("gemini", Vendor.Gemini),
        ["gemini-flash-latest"] = ("gemini", Vendor.Gemini),
        ["gemini-3.5-flash"] = ("openai", Vendor.Gemini),
        ["command-a-03-2025"] = ("cohere", Vendor.Cohere),
        ["command-a-plus-05-2026"] = ("cohere", Vendor.Cohere),
        ["mistral-small-2603"] = ("openai", Vendor.Mistral),
        ["openai/gpt-oss-120b"] = ("openai", Vendor.Groq),
        ["deepseek-v4-flash"] = ("openai", Vendor.DeepSeek),
    };

    public static TheoryData<string> EveryModel => [.. Models.Keys];

    /// <summary>An assistant's call to the tool f, and its result.</summary>
    protected static string Loop(string id = "c1", string result = "done", string more = "") =>
        $"{{'role': 'assistant', {more} 'tool_calls': [{{'id': '{id}', 'type': 'function', 'function': {{'name': 'f', 'arguments': '{{}}'}}}}]}}, {{'role': 'tool', 'tool_call_id': '{id}', 'content': '{result}'}}";

    private protected static string[] AdjustmentsOf(HttpAnswer answer) =>
        [.. answer.Json.At("router.attempts").Items().Last().Get("adjustments").Items().Select(item => item.GetString()!)];

    /// <summary>Configures the models as m0, m1 and so on, in order of priority. Those of unknown vendors are lenient.</summary>
    protected Task UseAsync(params string[] models)
    {
        foreach (var name in models)
        {
            Fake.Set(
                new()
                {
                    Model = name,
                    Strict = Models.TryGetValue(name, out var known) ? known.Vendor : null,
                    Text = Json,
                }
            );
        }

        string[] kinds = ["openai", "anthropic", "gemini", "cohere"];
        var providers = kinds.Select(kind =>
            $"'{kind}': {{'kind': '{kind}', 'base_url': 'URL{(kind == "openai" ? "/v1" : "")}', 'api_key_env': 'FAKE_API_KEY', 'allow_caller_key': true}}"
        );
        var entries = models.Select(
            (name, at) =>
                $"{{'id': 'm{at}', 'model': '{name}', 'provider': '{Models.GetValueOrDefault(name).Kind ?? "openai"}', 'priority': {100 - at}, 'api': 'chat'}}"
        );
        return ConfigureAsync(
            $"'retry': {{'max_retries': 0}}, 'providers': {{{string.Join(", ", providers)}}}, 'models': [{string.Join(", ", entries)}]"
        );
    }

    /// <summary>Later fields replace earlier ones, so <paramref name="fields"/> may hold its own messages.</summary>
    private protected Task<HttpAnswer> ChatAsync(string fields, Client? client = null) =>
        (client ?? Admin).PostAsync("/v1/chat/completions", $"{{'messages': [{Question}], {fields}}}");

    private protected async Task<JsonElement> SentAsync(string fields, Client? client = null)
    {
        (await ChatAsync(fields, client)).Expect(200);
        return Fake.Calls[^1].Body;
    }
}
