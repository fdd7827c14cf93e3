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
internal sealed class SiteFunctions(Api api, LiveConfig config, StorageHealth storage, StorageFormat format, InstalledModel classifier)
{
    [Function(nameof(Health))]
    [Describe("Says whether the router can serve, and what is wrong if it is degraded.", Returns = typeof(Health), NeedsKey = false)]
    public Task Health([HttpTrigger(AuthorizationLevel.Anonymous, "get", "head", Route = "health")] HttpRequest request) =>
        api.Open(
            request,
            async call =>
            {
                // Anyone may ask, so the details stay in the log.
                List<string> problems =
                [
                    .. new[]
                    {
                        storage.IsDown ? "Storage is not answering." : null,
                        config.StartupFault is null && classifier.Fault is null
                            ? null
                            : "A file given at start has faults. 'frouter check' lists them.",
                        call.Config.Models.Count == 0 ? "No model is configured." : null,
                        format.Fault?.Message,
                    }.OfType<string>(),
                ];
                return Response.Json(new Health(problems.Count == 0 ? "ok" : "degraded", problems));
            }
        );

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
    ) =>
        api.Open(
            request,
            async call =>
            {
                if (HttpMethods.IsOptions(request.Method))
                {
                    return Response.NoContent;
                }

                if (request.Path.Value is "/" or "")
                {
                    call.Response.Headers.Location = "/console";
                    return new Response(302, default);
                }

                var allowed = string.Join(
                    ", ",
                    FunctionCatalog
                        .Http.Where(route =>
                            route.Function.Name != nameof(Wildcard)
                            && new TemplateMatcher(TemplateParser.Parse(route.Route), []).TryMatch(request.Path, [])
                        )
                        .SelectMany(route => route.Methods)
                        .Distinct()
                );
                if (allowed.Length == 0)
                {
                    return RouterError.NotFound(
                        $"There is no route {Spelling.Shorten(request.Path)}. Routes begin with /v1, and /openapi.json lists them."
                    );
                }

                call.Response.Headers.Allow = allowed;
                return new RouterError(ErrorCode.MethodNotAllowed, $"This route takes {allowed}.");
            }
        );
}
