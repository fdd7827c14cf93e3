using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Providers.Clouds;

public class VertexTokenTests(RouterFixture fixture) : VertexTest(fixture)
{
    private const string Gemini = "gemini-3.5-flash";

    [Fact]
    public async Task Requests_share_one_token()
    {
        await using var google = await UseAsync(Gemini);
        var answers = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Admin.ChatAsync()));

        Assert.All(answers, answer => Assert.Equal("a:success", answer.Attempts));
        Assert.Equal(1, google.Asked);
    }

    [Fact]
    public async Task A_warm_request_does_not_wait_for_the_renewal()
    {
        await using var google = await UseAsync(Gemini);
        await Admin.ChatAsync();
        var renewal = new TaskCompletionSource();
        google.Ready = renewal.Task;
        Clock.Advance(TimeSpan.FromMinutes(45));

        Assert.Equal(FakeGoogle.Token(1), await TokenSentAsync());
        await Eventually.TrueAsync(() => google.Asked == 2);
        Assert.Equal(FakeGoogle.Token(1), await TokenSentAsync());
        renewal.SetResult();
        await Eventually.GetAsync(TokenSentAsync, token => token == FakeGoogle.Token(2));
    }

    [Fact]
    public async Task A_token_is_renewed_without_any_request()
    {
        await using var google = await UseAsync(Gemini);
        google.LifeSeconds = 3;
        await Admin.ChatAsync();

        await Eventually.TrueAsync(() => google.Asked > 1);
    }

    [Fact]
    public async Task A_token_serves_while_its_renewal_fails_and_never_once_it_has_expired()
    {
        await using var google = await UseAsync(Gemini);
        await Admin.ChatAsync();
        google.Status = 503;
        Clock.Advance(TimeSpan.FromMinutes(45));
        await Admin.ChatAsync();
        await Eventually.TrueAsync(() => google.Asked > 1);
        Assert.Equal(FakeGoogle.Token(1), await TokenSentAsync());

        Clock.Advance(TimeSpan.FromMinutes(15));
        Assert.Equal("a:transient b:success", (await Admin.ChatAsync()).Attempts);
        google.Status = 200;
        Assert.NotEqual(FakeGoogle.Token(1), await TokenSentAsync());
    }

    [Theory]
    [InlineData(400, "credentials")]
    [InlineData(429, "transient")]
    [InlineData(500, "transient")]
    public async Task Without_a_token_the_next_model_answers_and_nothing_is_quoted(int status, string outcome)
    {
        await using var google = await UseAsync(Gemini);
        google.Status = status;
        var answer = await Admin.RouteAsync();

        Assert.Equal(($"a:{outcome} b:success", "b"), (answer.Attempts, Fake.Called));
        Assert.Contains($"HTTP {status} invalid_grant", answer.Text);
        Assert.DoesNotContain("echo", answer.Text);
    }

    [Fact]
    public async Task A_token_that_is_refused_is_masked_and_replaced()
    {
        await using var google = await UseAsync(Gemini);
        Fake.Fail(Gemini, FaultKind.BadKey);
        var answer = await Admin.RouteAsync();

        Assert.Equal("a:credentials b:success", answer.Attempts);
        Assert.DoesNotContain(FakeGoogle.Token(1), answer.Text);
        await Eventually.TrueAsync(() => google.Asked == 2);
    }

    private async Task<string> TokenSentAsync()
    {
        Assert.Equal("a:success", (await Admin.ChatAsync()).Attempts);
        return Fake.Calls[^1].Headers["authorization"]["Bearer ".Length..];
    }
}
