using System.CommandLine;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Cli.Serving;

internal static class RouteCommand
{
    public static Command Create()
    {
        var prompt = new Argument<string>("prompt") { Description = "The prompt, or - to read it from standard input." };
        var config = LocalSettings.ConfigOption();
        var data = DataFolder.Option();
        var url = new Option<string?>("--url")
        {
            Description =
                "A running router, called with ROUTER_ADMIN_KEY. Default: the one serving --data, or one started for this prompt.",
        };
        var model = new Option<string?>("--model") { Description = "A model's id. Default: auto." };
        var explain = new Option<bool>("--explain") { Description = "Show the plan, and call no model." };
        var json = new Option<bool>("--json") { Description = "Print the whole result." };
        const string summary = "Routes one prompt. The answer goes to standard output, and the decision to standard error.";
        var command = new Command("route", summary) { prompt, model, explain, json, config, data, url };
        return command.Does(parsed =>
        {
            var question = new Question(parsed.GetValue(prompt)!, parsed.GetValue(model), parsed.GetValue(explain), parsed.GetValue(json));
            return RouteAsync(question, parsed.GetValue(config), new(parsed.GetValue(data)!), parsed.GetValue(url));
        });
    }

    private static async Task<RouterError?> RouteAsync(Question question, string? configFile, DataFolder folder, string? url)
    {
        if (!LocalSettings.Read(configFile).TryGet(out var settings, out var error))
        {
            return error;
        }

        if ((url ?? folder.RunningUrl()) is { } running)
        {
            if (configFile is not null)
            {
                return RouterError.Invalid(
                    $"The router at {running} has its own configuration. Leave out --config, or pass another --data folder."
                );
            }

            return await AskAsync(question, running, settings[SettingNames.AdminKey], folder);
        }

        if (!(await LocalRouter.StartAsync(settings, "http://127.0.0.1:0", folder)).TryGet(out var router, out error))
        {
            return error;
        }

        await using (router)
        {
            return await AskAsync(question, router.Url, settings[SettingNames.AdminKey], folder);
        }
    }

    private static async Task<RouterError?> AskAsync(Question question, string address, string? givenKey, DataFolder folder)
    {
        var query = question.Prompt == "-" ? await Console.In.ReadToEndAsync() : question.Prompt;
        var path = question.Explain ? "/v1/route/explain" : "/v1/route";
        var body = JsonSerializer.SerializeToUtf8Bytes(new { query, model = question.Model });
        if (
            (await new RouterClient(address, givenKey, folder).SendAsync(HttpMethod.Post, path, body)).TryGet(out var result, out var error)
        )
        {
            Print(result, question.AsJson);
        }

        return error;
    }

    private static void Print(JsonElement result, bool whole)
    {
        var found = result.Get("query_classification");
        var classified = $"{found.Get("query_type")} ({found.Get("confidence")}): {found.Get("reasoning")}";
        if (whole)
        {
            Console.WriteLine(JsonSerializer.Serialize(result, RouterJson.Indented));
        }
        else if (result.Get("plan").Exists())
        {
            Console.WriteLine(Terminal.Printable(classified));
            PrintPlan(result);
        }
        else
        {
            var routed = $"{result.Get("model_used")}: {result.Get("routing_reasoning")} {result.Get("fallback_reason")}";
            Console.WriteLine(Terminal.Printable($"{result.Get("answer")}"));
            Console.Error.WriteLine(Terminal.Printable($"\n{classified}\n{routed}"));
        }
    }

    private static void PrintPlan(JsonElement explanation)
    {
        static string[] Row(string place, JsonElement entry) => [place, $"{entry.Get("model")}", $"{entry.Get("reason")}"];
        var planned = explanation.Get("plan").Items().Select((entry, index) => Row($"{index + 1}.", entry));
        var excluded = explanation.Get("excluded").Items().Select(entry => Row("out", entry));
        Terminal.PrintTable(planned.Concat(excluded).DefaultIfEmpty(["", "", ""]), leftAligned: 3);
    }

    private sealed record Question(string Prompt, string? Model, bool Explain, bool AsJson);
}
