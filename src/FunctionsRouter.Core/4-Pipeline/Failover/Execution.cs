using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Failover;

/// <summary>A request, and the models to try for it in order.</summary>
internal sealed record Execution(RequestContext Context, IReadOnlyList<Model> Plan, ModelRequest Request, FailoverRules Rules)
{
    public IAnswerStream? Stream { get; init; }

    public string? Purpose { get; init; }

    public int? HedgeAfterMs => Request.Options.HedgeAfterMs ?? Context.Config.Settings.Failover.HedgeAfterMs;
}
