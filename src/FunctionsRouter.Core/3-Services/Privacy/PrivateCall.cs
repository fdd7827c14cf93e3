using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Privacy;

/// <summary>What privacy makes of one call. It looks at the call's own request, so it holds whatever work the call is for.</summary>
internal sealed class PrivateCall
{
    private readonly PrivacyAction _action;
    private readonly Findings _findings;
    private readonly Masker _masker;

    private PrivateCall(RequestContext context, ModelRequest request, Findings findings)
    {
        (_action, _findings, _masker) = (context.Privacy, findings, new(context, request, findings));

        // A local model is sent the values. It too can meet placeholders, in an answer that it is asked to correct.
        var masked = _masker.Mask(request);
        Request = _action == PrivacyAction.Mask ? masked : request;
    }

    /// <summary>The request to send.</summary>
    public ModelRequest Request { get; }

    public string Adjustment =>
        _action == PrivacyAction.Mask
            ? $"'privacy' masked {_findings.Summary}."
            : $"'privacy' kept the request on a local model: it holds {_findings.Summary}.";

    /// <summary>Null if privacy is off, or the request holds no value.</summary>
    public static PrivateCall? Of(RequestContext context, ModelRequest request) =>
        context.Privacy != PrivacyAction.Off && Findings.In(request, context) is { } findings ? new(context, request, findings) : null;

    public Refusal? Forbids(Model model) =>
        _action == PrivacyAction.Refuse || _action == PrivacyAction.LocalOnly && !model.Provider.IsLocal
            ? new(
                Outcome.NotAllowed,
                $"The call would hold private values ({_findings.Summary}), and privacy is {RouterJson.Name(_action)}.",
                null
            )
            : null;

    /// <summary>Null if the answer is vectors.</summary>
    public AnswerRestorer? RestorerFor(Func<Reply, ValueTask> forward) =>
        Request is EmbeddingRequest ? null : new(_masker.Placeholders, Request is ChatRequest { Format: not null }, forward);

    /// <summary>Providers and schema checks quote what they refuse.</summary>
    public Attempt WithoutValues(Attempt attempt) =>
        attempt with
        {
            Error = _findings.Redact(attempt.Error) ?? attempt.Error,
            Param = _findings.Redact(attempt.Param) ?? attempt.Param,
            RawAnswer = _masker.MaskKnown(attempt.RawAnswer),
        };
}
