using FunctionsRouter.Cli.Simulation;

namespace FunctionsRouter.Tests.Gate;

public class ChargeTests(RouterFixture fixture) : RouterTest(fixture)
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_estimate_covers_every_field_that_was_sent(bool hangs)
    {
        await ConfigureAsync(
            $"'retry': {{'max_retries': 0}}, 'models': [{{'id': 'a', 'input_price': 1, 'output_price': 0, 'timeouts': {{'attempt_ms': {(hangs ? 50 : 60000)}}}}}]"
        );
        if (hangs)
        {
            Fake.Fail("a", FaultKind.Hang);
        }
        else
        {
            Fake.Script(
                "a",
                call => call.SendAsync(TestJson.Quoted("{'choices': [{'message': {'content': 'x'}, 'finish_reason': 'stop'}]}"))
            );
        }

        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 1}}");

        await caller.RouteAsync($"'system': '{new string('x', 300_000)}'");

        Assert.InRange((await caller.GetAsync("/v1/me")).Json.Get("spent_usd").GetDecimal(), 0.1m, 0.101m);
    }

    [Fact]
    public async Task An_image_that_breaks_off_on_its_way_is_paid_for()
    {
        await ConfigureAsync("'models': [{'id': 'painter', 'kind': 'image', 'image_price': 0.04}]");
        Fake.Script(
            "painter",
            call =>
            {
                call.Http.Response.ContentLength = 5000;
                return call.Http.Response.Body.WriteAsync("{\"data\": ["u8.ToArray()).AsTask();
            }
        );
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 0.1}}");

        await caller.PostAsync("/v1/images/generations", "{'prompt': 'a cat'}");

        Assert.Equal((2, "0.08"), (Fake.Count("painter"), (await caller.GetAsync("/v1/me"))["spent_usd"]));
    }

    [Fact]
    public async Task A_picture_in_an_earlier_answer_is_not_reserved_for_as_text()
    {
        var caller = await Admin.NewKeyAsync("{'budget': {'usd': 0.01}}");
        var picture = $"{{'type': 'image_url', 'image_url': {{'url': 'data:image/png;base64,{new string('A', 300_000)}'}}}}";

        var answer = await caller.ChatAsync(
            $"'max_tokens': 100, 'messages': [{{'role': 'assistant', 'content': 'Here.', 'images': [{picture}]}}, {{'role': 'user', 'content': 'hi'}}]"
        );

        Assert.Equal("a", answer.Expect(200)["router.model_used"]);
    }

    [Fact]
    public async Task No_part_of_a_split_embedding_picks_a_model_that_the_key_lacks()
    {
        await ConfigureAsync("'models': [{'id': 'e', 'kind': 'embedding', 'rules': {'max_inputs': 2}}]");
        var caller = await Admin.NewKeyAsync("{'models': ['e']}");

        (await caller.PostAsync("/v1/embeddings", "{'input': ['a', 'b', 'c'], 'models': ['other']}")).Expect(200);

        Assert.Equal([false, false], Fake.Calls.Select(call => call.Body.Get("models").Exists()));
    }
}
