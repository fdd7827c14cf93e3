using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Functions.Formats;

/// <summary>The router's own request and result. Its streams are those of chat completions.</summary>
internal sealed class RouteFormat(RequestContext context) : ChatFormat(context)
{
    public override ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) => RoutingResult.Of(Context, Request!, answer, now);

    // A named route may ask for JSON, which decides how the answer is written, and a hand-off stores what it resolves to.
    protected override Result<ChatRequest> Read(JsonElement body) =>
        RequestReader.ReadRoute(body).Then(request => request.WithRoute(Context.Config));
}
