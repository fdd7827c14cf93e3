using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Support;

/// <summary>A model and a request whose cost can be worked out by hand: every token costs a millionth of a dollar.</summary>
internal static class Priced
{
    public static Model Model(string fields = "")
    {
        var config = TestJson.Quoted(
            $$$"""
            {'providers': {'p': {'kind': 'openai', 'base_url': 'http://127.0.0.1:1'}},
             'models': [{'id': 'a', 'provider': 'p', 'model': 'm', 'input_price': 1, 'output_price': 1{{{(
                fields.Length > 0 ? ", " : ""
            )}}}{{{fields}}} }]}
            """
        );
        return new ActiveConfig(RouterJson.Deserialize<RouterConfig>(config), 1, new ConfigurationManager(), [], default).Models[0];
    }

    public static ChatRequest Request(string fields = "", int promptTokens = 100, bool stream = false) =>
        new(new PromptSize([], promptTokens), [])
        {
            Stream = stream,
            Parameters = TestJson.Parse($"{{{fields}}}").EnumerateObject().ToDictionary(field => field.Name, field => field.Value),
        };
}
