namespace FunctionsRouter.Functions.Http;

/// <summary>The console's files, which the build embeds in this assembly.</summary>
internal static class ConsoleFiles
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static Result<Response> Serve(Call call)
    {
        var name = call.Route("file") is { Length: > 0 } file ? file : "index.html";
        using var content = typeof(ConsoleFiles).Assembly.GetManifestResourceStream($"console/{name}");
        if (content is null)
        {
            return RouterError.NotFound(
                name == "index.html"
                    ? "This build has no console, because Node.js was missing when it was made."
                    : "The console has no such file."
            );
        }

        var bytes = new byte[content.Length];
        content.ReadExactly(bytes);
        call.Response.Headers.ContentSecurityPolicy = Policy;
        call.Response.Headers["Referrer-Policy"] = "no-referrer";
        var type = Path.GetExtension(name) switch
        {
            ".js" => "text/javascript",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            ".html" => "text/html",
            _ => "text/plain",
        };
        return call.Tagged(new(200, bytes, $"{type}; charset=utf-8"));
    }
}
