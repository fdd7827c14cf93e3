using System.CommandLine;
using FunctionsRouter.Cli.Serving;
using FunctionsRouter.Core.Catalog.Import;
using FunctionsRouter.Functions.Http;

namespace FunctionsRouter.Cli.Catalog;

internal static class CatalogCommand
{
    private const int MostAddedShown = 20;

    public static Command Create()
    {
        var (data, url) = (DataFolder.Option(), CatalogAccess.UrlOption());
        data.Recursive = true;
        var file = new Argument<string>("file") { Description = "A catalog, or LiteLLM's model_prices_and_context_window.json." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Show what would change, and change nothing." };
        var json = new Option<bool>("--json") { Description = "Print the whole report." };
        Command With(Command command, Func<ParseResult, CatalogAccess, Task<RouterError?>> action) =>
            command.Does(async parsed =>
                LocalSettings.Read(null).TryGet(out var settings, out var error)
                    ? await action(parsed, new(settings, new(parsed.GetValue(data)!), parsed.GetValue(url)))
                    : error
            );

        return new("catalog", "Renews the prices and limits of known models.")
        {
            data,
            url,
            With(
                new("import", "Lays a file over the catalog, and shows what changes.") { file, dryRun, json },
                (parsed, catalog) => ImportAsync(catalog, parsed.GetValue(file)!, parsed.GetValue(dryRun), parsed.GetValue(json))
            ),
            With(new("export", "Prints the catalog in force, in the form that an import takes."), (_, catalog) => ExportAsync(catalog)),
            With(new("reset", "Drops every import, which leaves the built-in catalog."), (_, catalog) => catalog.ResetAsync()),
        };
    }

    private static async Task<RouterError?> ExportAsync(CatalogAccess access)
    {
        if ((await access.ReadAsync()).TryGet(out var catalog, out var error))
        {
            Console.WriteLine(JsonSerializer.Serialize(catalog.Export(), RouterJson.Indented));
        }

        return error;
    }

    private static async Task<RouterError?> ImportAsync(CatalogAccess access, string path, bool dryRun, bool asJson)
    {
        if (!File.Exists(path))
        {
            return RouterError.Invalid($"There is no file '{path}'. Name a file on this machine: the router fetches nothing.");
        }

        await using var stream = File.OpenRead(path);
        using var file = await PooledBuffer.ReadAsync(stream, Call.MaxBodyBytes, CancellationToken.None);
        if (file.IsOverLimit)
        {
            return RouterError.Invalid($"{path} is over {Call.MaxBodyBytes >> 20} MB, too large for a catalog.");
        }

        if (!(await access.ImportAsync(file.Bytes.ToArray(), dryRun)).TryGet(out var report, out var error))
        {
            return error.In(path);
        }

        Console.WriteLine(
            asJson ? JsonSerializer.Serialize(report, RouterJson.Indented) : Terminal.Printable(string.Join('\n', Lines(report)))
        );
        return null;
    }

    private static IEnumerable<string> Lines(ImportReport report)
    {
        var shown = report.Changes.Where(change => !change.Added).Concat(report.Changes.Where(change => change.Added).Take(MostAddedShown));
        foreach (var change in shown)
        {
            yield return $"{(change.Added ? "Added" : "Changed")} {change.Model} ({change.Vendor})";
            foreach (var field in change.Fields)
            {
                yield return $"  {field.Field}: {Show(field.From)} -> {Show(field.To)}";
            }
        }

        if (report.Added > MostAddedShown)
        {
            yield return $"And {report.Added - MostAddedShown} more are added. --json lists them.";
        }

        yield return $"{report.Changed} changed, {report.Added} added, {report.Unchanged} unchanged, {report.Skipped} skipped.";
        yield return report.DryRun ? "This was a dry run, so nothing was stored." : "Stored. Running instances have it within seconds.";
    }

    private static string Show(JsonElement? value) => value is { } json ? json.Text() ?? json.GetRawText() : "none";
}
