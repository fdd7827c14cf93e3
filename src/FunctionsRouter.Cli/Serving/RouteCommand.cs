using System.CommandLine;
using System.Net.Http.Json;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Cli.Serving;

internal static class RouteCommand
{
    public static Command Create()
    {
        var (prompt, config, data) = (
            new Argument<string>("prompt") { Description = "The prompt, or - to read it from standard input." },
            LocalSettings.ConfigOption(),
            DataFolder.Option()
        );
        var url = new Option<string?>("--url")
        {
            Description =
                "A running router, called with ROUTER_ADMIN_KEY. Default: the one serving --data, or one started for this prompt.",
        };
        var model = new Option<string?>("--model") { Description = "A model's id. Default: auto." };
        var explain = new Option<bool>("--explain") { Description = "Show the plan, and call no model." };
        var json = new Option<bool>("--json") { Description = "Print the whole result." };
        return new Command("route", "Routes one prompt. The answer goes to standard output, and the decision to standard error.")
        {
            prompt,
            model,
            explain,
            json,
            config,
            data,
            url,
        }.Does(async parsed =>
        {
            if (!LocalSettings.Read(parsed.GetValue(config)).TryGet(out var settings, out var error))
            {
                return error;
            }

            var (folder, router) = (new DataFolder(parsed.GetValue(data)!), (LocalRouter?)null);
            var address = parsed.GetValue(url) ?? folder.RunningUrl();
            if (address is not null && parsed.GetValue(config) is not null)
            {
                return RouterError.Invalid(
                    $"The router at {address} has its own configuration. Leave out --config, or pass another --data folder."
                );
            }

            if (address is null && !(await LocalRouter.StartAsync(settings, "http://127.0.0.1:0", folder)).TryGet(out router, out error))
            {
                return error;
            }

            await using (router)
            {
                var body = new
                {
                    query = parsed.GetValue(prompt) is "-" ? await Console.In.ReadToEndAsync() : parsed.GetValue(prompt),
                    model = parsed.GetValue(model),
                };
                var path = parsed.GetValue(explain) ? "/v1/route/explain" : "/v1/route";
                var key = settings[SettingNames.AdminKey] is { Length: > 0 } given ? given : folder.AdminKey();
                return (await SendAsync((address ?? router!.Url).TrimEnd('/') + path, key, body)).TryGet(out var result, out error)
                    ? Print(result, parsed.GetValue(json))
                    : error;
            }
        });
    }

    private static async Task<Result<JsonElement>> SendAsync(string url, string key, object body)
    {
        try
        {
            using var http = new HttpClient
            {
                Timeout = TimeSpan.FromMinutes(5),
                DefaultRequestHeaders = { Authorization = new("Bearer", key) },
            };
            using var response = await http.PostAsJsonAsync(url, body);
            var result = JsonText.ParseOrNothing(await response.Content.ReadAsStringAsync());
            return response.IsSuccessStatusCode && result.IsObject()
                ? result
                : RouterError.Invalid(result.Get("error").Get("message").Text() ?? $"{url} answered with HTTP {(int)response.StatusCode}.");
        }
        catch (Exception e)
            when (e
                    is HttpRequestException
                        or TaskCanceledException
                        or InvalidOperationException
                        or UriFormatException
                        or NotSupportedException
            )
        {
            return RouterError.Invalid($"{url} cannot be called: {e.Message}");
        }
    }

    private static RouterError? Print(JsonElement result, bool whole)
    {
        var found = result.Get("query_classification");
        var classified = $"{found.Get("query_type")} ({found.Get("confidence")}): {found.Get("reasoning")}";
        if (whole)
        {
            Console.WriteLine(JsonSerializer.Serialize(result, Wire.Indented));
        }
        else if (result.Get("plan").Exists())
        {
            Console.WriteLine(Terminal.Printable(classified));
            Terminal.PrintTable(
                result
                    .Get("plan")
                    .Items()
                    .Select((entry, index) => new[] { $"{index + 1}.", $"{entry.Get("model")}", $"{entry.Get("reason")}" })
                    .Concat(
                        result.Get("excluded").Items().Select(entry => new[] { "out", $"{entry.Get("model")}", $"{entry.Get("reason")}" })
                    )
                    .DefaultIfEmpty(["", "", ""]),
                leftAligned: 3
            );
        }
        else
        {
            Console.WriteLine(Terminal.Printable($"{result.Get("answer")}"));
            Console.Error.WriteLine(
                Terminal.Printable(
                    $"\n{classified}\n{result.Get("model_used")}: {result.Get("routing_reasoning")} {result.Get("fallback_reason")}"
                )
            );
        }

        return null;
    }
}
