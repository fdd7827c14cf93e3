using System.Text.RegularExpressions;

namespace FunctionsRouter.Tests.Hosting;

public sealed class CommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_newcomer_gets_a_simulated_answer_and_their_data_outlives_a_kill()
    {
        async Task<(RouterProcess Router, Client Admin)> ServeAsync()
        {
            var router = await new RouterProcess(_folder.Path, ["serve", "--urls", "http://127.0.0.1:0"]).ListeningAsync();
            var curl = Regex.Match(router.Output, """curl (\S+)/v1/route -H "Authorization: Bearer (\S+)" -d '\{""");
            return (router, new(curl.Groups[1].Value, curl.Groups[2].Value));
        }

        var (first, admin) = await ServeAsync();
        Client caller;
        await using (first)
        {
            Assert.Contains("simulated", (await admin.RouteAsync())["answer"]);
            caller = await admin.NewKeyAsync();
            Assert.Contains("simulated-writer", (await RouterProcess.RunAsync(_folder.Path, "route haiku --explain")).Output);
            Assert.Contains(
                "Another router is using",
                (await RouterProcess.RunAsync(_folder.Path, "serve --urls http://127.0.0.1:0")).Output
            );
        }

        var (second, again) = await ServeAsync();
        await using (second)
        {
            Assert.Equal(admin.Key, again.Key);
            (await (again with { Key = caller.Key }).RouteAsync()).Expect(200);
        }

        await Eventually.TrueAsync(() => !File.Exists(_folder[".frouter/azurite/pid"]));
    }

    [Fact]
    public async Task Check_lists_faults_and_tries_providers_and_route_answers_alone()
    {
        await using var simulate = await new RouterProcess(
            _folder.Path,
            ["simulate", "--urls", "http://127.0.0.1:0", "--fault", "a=server_error"]
        ).ListeningAsync();
        var providers = $"'providers': {{'sim': {{'kind': 'openai', 'base_url': '{simulate.Admin.Url}/v1'}}}}";
        _folder.Write("bad.json", TestJson.Quoted($"{{{providers}, 'modles': []}}"));
        _folder.Write(
            "router.json",
            TestJson.Quoted(
                $"{{{providers}, 'retry': {{'max_retries': 0}}, 'models': [{{'id': 'a', 'provider': 'sim', 'model': 'a'}}, {{'id': 'b', 'provider': 'sim', 'model': 'b'}}]}}"
            )
        );

        var (faulty, routed) = (
            await RouterProcess.RunAsync(_folder.Path, "check bad.json"),
            await RouterProcess.RunAsync(_folder.Path, "route hello", ("AzureWebJobsStorage", TestStorage.NewAccount()))
        );
        Assert.True(faulty.ExitCode == 1 && faulty.Output.Contains("Did you mean 'models'?", StringComparison.Ordinal), faulty.Output);
        Assert.True(routed.ExitCode == 0 && routed.Output.Contains("simulated answer from b", StringComparison.Ordinal), routed.Output);

        Assert.Equal(0, (await RouterProcess.RunAsync(_folder.Path, "check --live")).ExitCode);
        (await simulate.Admin.PostAsync("/faults", "{'fault': 'bad_key'}")).Expect(200);
        Assert.Matches(@"sim +credentials", (await RouterProcess.RunAsync(_folder.Path, "check --live")).Output);
    }

    [Fact]
    public async Task Without_node_it_says_what_to_install()
    {
        var (exitCode, output) = await RouterProcess.RunAsync(_folder.Path, "serve --urls http://127.0.0.1:0", ("PATH", _folder.Path));
        Assert.True(exitCode == 1 && output.Contains("Install Node.js", StringComparison.Ordinal), output);
    }
}
