using Microsoft.AspNetCore.Http;

namespace FunctionsRouter.Tests.Providers;

/// <summary>Tests in which the first choice, a, speaks one provider's format from a script. Its fallback is b.</summary>
public abstract class ScriptedAnswerTest(RouterFixture fixture) : RouterTest(fixture)
{
    private protected const string WithUsage = "'stream_options': {'include_usage': true}";

    /// <param name="whole">The body for an unstreamed call.</param>
    /// <param name="events">The data of each event, for a streamed one.</param>
    private protected async Task ScriptAsync(string kind, string whole, params string[] events)
    {
        await ConfigureAsync(
            $$$"""
            'providers': {'p': {'kind': '{{{kind}}}', 'base_url': 'URL'}, 'other': {'kind': 'openai', 'base_url': 'URL/v1'}},
            'models': [{'id': 'a', 'priority': 9, 'input_price': 1, 'output_price': 2}, {'id': 'b', 'provider': 'other'}]
            """
        );
        Fake.Script(
            "*",
            call =>
                call.Model == "b" ? call.AnswerAsync("from b")
                : call.IsStreamed || call.Path.EndsWith("=sse", StringComparison.Ordinal)
                    ? call.Http.Response.WriteAsync(string.Concat(events.Select(data => $"data: {TestJson.Quoted(data)}\n\n")))
                : call.SendAsync(TestJson.Quoted(whole))
        );
    }
}
