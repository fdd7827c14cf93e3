using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Errors;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Privacy for a request as a whole, ahead of the gate: a clear refusal, a plan of local models, and records without values.</summary>
internal static class Screening
{
    /// <summary>Refuses the request, or keeps it and all work that derives from it local, if it holds a value.</summary>
    public static RouterError? Screen(this RequestContext context, ModelRequest request)
    {
        if (context is { Privacy: PrivacyAction.LocalOnly, Scope.PrivateValues: null } && Findings.In(request, context.Config.Privacy) is { IsEmpty: false } findings)
        {
            context.KeepLocal(findings.Summary);
        }

        return Refusal(request, context.Scope, context.Config);
    }

    public static RouterError? Refusal(ModelRequest request, CallScope scope, ActiveConfig config) =>
        scope.PrivacyUnder(config) == PrivacyAction.Refuse && Findings.In(request, config.Privacy) is { IsEmpty: false } findings
            ? new(ErrorCode.PrivacyRefused, $"The request holds private values ({findings.Summary}), and privacy is set to refuse. Remove them.")
            : null;

    /// <summary>For work that takes an excerpt and needs no value back. A cut through a value would leave a part that no pattern finds.</summary>
    public static ChatRequest Redacted(this RequestContext context, ChatRequest request) =>
        context.Privacy == PrivacyAction.Off ? request : (ChatRequest)RequestTexts.Edit(request, new Findings(context.Config.Privacy).Redact);

    public static string? Redacted(this RequestContext context, string? text) =>
        context.Privacy == PrivacyAction.Off ? text : new Findings(context.Config.Privacy).Redact(text) ?? text;
}
