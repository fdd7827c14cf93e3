using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;
using FunctionsRouter.Functions.Description;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Http;

internal sealed record Health(string Status, IReadOnlyList<string> Problems);

/// <summary>The routes that need no key.</summary>
internal sealed class SiteFunctions(
    Api api,
    LiveConfig config,
    FirstLoad firstLoad,
    StorageHealth storage,
    StorageFormat format,
    InstalledClassifier classifier
)
{
    [Function(nameof(Health))]
    [Describe("Says whether the router can serve, and what is wrong if it is degraded.", Returns = typeof(Health), NeedsKey = false)]
    public Task Health([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "health")] HttpRequest request) =>
        api.Open(request, async call => ReportHealth(call));

    [Function(nameof(OpenApi))]
    [Describe("This description.", NeedsKey = false)]
    public Task OpenApi([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "openapi.json")] HttpRequest request) =>
        api.Open(request, async call => call.Tagged(new(200, OpenApiDocument.Bytes)));

    [Function(nameof(Console))]
    [Describe("The web console and its files.", NeedsKey = false)]
    public Task Console([HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "console/{*file}")] HttpRequest request) =>
        api.Open(request, async call => ConsoleFiles.Serve(call));

    /// <summary>CORS preflights, and errors for all that no other function takes. Its name must sort last.</summary>
    [Function(nameof(Wildcard))]
    public Task Wildcard(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", "put", "patch", "delete", "head", "options", Route = "{*path}")]
            HttpRequest request
    ) => api.Open(request, async call => AnswerUnrouted(call));

    // Anyone may ask, so the details stay in the log.
    private Result<Response> ReportHealth(Call call)
    {
        var hasFaultyFile = config.StartupFault is not null || classifier.Fault is not null;
        string?[] findings =
        [
            storage.IsDown || !firstLoad.IsDone ? "Storage is not answering." : null,
            hasFaultyFile ? "A file given at start has faults. 'frouter check' lists them." : null,
            call.Config.Models.Count == 0 ? "No model is configured." : null,
            format.Fault?.Message,
            .. config.UnresolvedSettings.Select(name => $"The setting {name} is a Key Vault reference that Azure has not resolved."),
        ];
        var problems = findings.OfType<string>().ToList();
        return Response.Json(new Health(problems.Count == 0 ? "ok" : "degraded", problems));
    }

    private static Result<Response> AnswerUnrouted(Call call)
    {
        var path = call.Request.Path;
        if (HttpMethods.IsOptions(call.Request.Method))
        {
            return Response.NoContent;
        }

        if (path.Value is "/" or "")
        {
            call.Response.Headers.Location = "/console";
            return new Response(302, default);
        }

        var allowed = string.Join(", ", MethodsAt(path));
        if (allowed.Length == 0)
        {
            return RouterError.NotFound(
                $"There is no route {Spelling.Shorten(path)}. Routes begin with /v1, and /openapi.json lists them."
            );
        }

        call.Response.Headers.Allow = allowed;
        return new RouterError(ErrorCode.MethodNotAllowed, $"This route takes {allowed}.");
    }

    private static IEnumerable<string> MethodsAt(PathString path) =>
        FunctionCatalog
            .Http.Where(route => route.Function.Name != nameof(Wildcard))
            .Where(route => new TemplateMatcher(TemplateParser.Parse(route.Route), []).TryMatch(path, []))
            .SelectMany(route => route.Methods)
            .Distinct();
}
