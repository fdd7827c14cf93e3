using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Routing;

namespace FunctionsRouter.Core.Runs;

/// <summary>One item of a batch as it was admitted: its own fields with the merged options, or why it is not valid.</summary>
internal sealed record BatchEntry(RequestReader.Fields? Fields, RouterError? Error)
{
    /// <param name="shared">The fields beside `items`.</param>
    /// <param name="itemWins">An item may force another provider than its batch, as in runs of version 1.</param>
    public static BatchEntry Check(JsonElement item, RequestReader.Fields shared, bool itemWins = false)
    {
        if (!item.IsObject())
        {
            return new(null, RouterError.Invalid("An item must be an object, such as {\"query\": \"...\"}."));
        }

        if (!RequestReader.Split(item, optionsAtTop: true).TryGet(out var own, out var error))
        {
            return new(null, error);
        }

        var defaults = itemWins && own.Options.ForceProvider is not null ? shared.Options with { ForceProvider = null } : shared.Options;
        if (!own.Options.Over(defaults, "batch").TryGet(out var options, out error))
        {
            return new(null, error);
        }

        var fields = new RequestReader.Fields(item.Get("model").Exists() ? own.Model : shared.Model, options, own.Rest);

        // The shared documents may be large, and have been checked once for all items.
        var whole = Over(fields, shared);
        if (!own.Rest.ContainsKey("documents"))
        {
            whole.Take("documents");
        }

        return RequestReader.RouteToChat(whole).Error is { } fault ? new(null, fault) : new(fields, null);
    }

    /// <summary>With its named route applied, if it has one. A batch keeps its routes as they were when it was submitted.</summary>
    public BatchEntry Routed(RequestReader.Fields shared, CallScope scope, ActiveConfig config)
    {
        if (Fields is not { } own)
        {
            return this;
        }

        if (config.FindRoute(own.Model) is { } route)
        {
            if (!own.Options.Over(route.AllOptions(), "route").TryGet(out var options, out var error))
            {
                return new(null, error);
            }

            var defaults = route.ParametersMissingFrom(Over(own, shared).Rest);
            own = Over(new(Model.Auto, options, new(defaults)), own);
        }

        return AnswerChecks.Refusal(own.Options.Evaluator, "evaluator", scope.Narrow(own.Options, default), config) is { } refusal
            ? new(null, refusal)
            : new(own, null);
    }

    public Result<ChatRequest> Request(RequestReader.Fields shared) =>
        Error is not null ? Error : RequestReader.ReadAdmitted(Over(Fields!, shared));

    private static RequestReader.Fields Over(RequestReader.Fields own, RequestReader.Fields shared)
    {
        var rest = new Dictionary<string, JsonElement>(shared.Rest);
        foreach (var (name, value) in own.Rest)
        {
            rest[name] = value;
        }

        return own with
        {
            Rest = rest,
        };
    }
}
