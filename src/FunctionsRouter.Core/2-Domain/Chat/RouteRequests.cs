using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

internal static class RouteRequests
{
    /// <summary>A request for a named route becomes one for `auto` among the route's models. Any other stays as it is.</summary>
    public static Result<T> WithRoute<T>(this T request, ActiveConfig config)
        where T : ModelRequest
    {
        if (config.FindRoute(request.Model) is not { } route)
        {
            return request;
        }

        if (!request.Options.Over(route.AllOptions(), "route").TryGet(out var options, out var error))
        {
            return error;
        }

        var parameters = new Dictionary<string, JsonElement>(request.Parameters);
        foreach (var (name, value) in route.ParametersMissingFrom(request.Parameters))
        {
            parameters[name] = name == "response_format" ? AnswerFormat.Expand(value) : value;
        }

        var routed = request with { Model = Model.Auto, Options = options, Parameters = parameters };
        return routed is ChatRequest { Format: null } chat
            ? AnswerFormat.Attach(chat).Then<T>(attached => (T)(ModelRequest)attached)
            : routed;
    }
}
