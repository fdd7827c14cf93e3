using System.Text.RegularExpressions;
using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Privacy;

public abstract partial class PrivacyTest(RouterFixture fixture) : RouterTest(fixture)
{
    private protected const string Email = "ann@example.org";
    private protected const string Card = "4111 1111 1111 1111";
    private protected const string Mask = "'privacy': {'action': 'mask'}";
    private protected const string Claude = "'providers': {'p': {'kind': 'anthropic', 'base_url': 'URL', 'api_key_env': 'FAKE_API_KEY'}}";
    private protected const string OverResponses =
        "'providers': {'p': {'kind': 'openai', 'base_url': 'URL/v1', 'rules': {'responses_only': true}}}";
    private protected const string FarAndNear =
        "'providers': {'away': {'kind': 'openai', 'base_url': 'URL/v1'}, 'home': {'kind': 'openai', 'base_url': 'URL/v1', 'local': true}}, "
        + "'models': [{'id': 'far', 'priority': 9}, {'id': 'near', 'provider': 'home'}]";

    private protected string Sent => string.Join('\n', Fake.Calls.Select(call => call.Body));

    private protected static string PlaceholderIn(FakeCall call) => Placeholder().Match($"{call.Body}").Value;

    /// <summary>The model says the text, with the first placeholder that it was sent for each #, three characters at a time.</summary>
    private protected void Echo(string text = "To #. E") =>
        Fake.Script(
            Behaviour.AnyModel,
            async call =>
            {
                var answer = text.Replace("#", PlaceholderIn(call));
                if (!call.IsStreamed)
                {
                    await call.AnswerAsync(answer);
                    return;
                }

                await SendAsync(
                    call,
                    [.. call.Format.Opening(1), .. Pieces(answer).Select(call.Format.Word), .. call.Format.Closing(1, 1)]
                );
            }
        );

    private protected static IEnumerable<string> Pieces(string text) => text.Chunk(3).Select(piece => new string(piece));

    private protected static async Task SendAsync(FakeCall call, IEnumerable<object> events)
    {
        foreach (var item in events)
        {
            await call.EventAsync(item);
        }
    }

    [GeneratedRegex(@"\[[A-Z_]+_[0-9a-f]{8}\]")]
    private static partial Regex Placeholder();
}
