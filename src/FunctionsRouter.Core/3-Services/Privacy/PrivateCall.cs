using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Json;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Privacy;

/// <summary>What privacy makes of one call. It looks at the call's own request, so it holds whatever work the call is for.</summary>
internal sealed class PrivateCall
{
    private readonly PrivacyAction _action;
    private readonly Findings _findings;
    private readonly Placeholders? _placeholders;

    private PrivateCall(RequestContext context, ModelRequest request, Findings findings)
    {
        (_action, _findings, Request) = (context.Privacy, findings, request);
        if (_action != PrivacyAction.Mask)
        {
            return;
        }

        // A model's own words may hold placeholders, as when it is asked to correct an answer. Those keep their meaning.
        _placeholders = new(context.Config.Privacy.Secret, context.Scope.OnBehalfOf ?? context.Caller.KeyId);
        var own = request is ChatRequest chat ? chat with { Messages = [.. chat.Messages.Where(message => !message.IsAssistant)] } : request;
        RequestTexts.Edit(own, _placeholders.Avoid);
        Request = RequestTexts.Edit(request, Mask);
    }

    /// <summary>The request to send.</summary>
    public ModelRequest Request { get; }

    public string Adjustment =>
        _placeholders is null
            ? $"'privacy' kept the request on a local model: it holds {_findings.Summary}."
            : $"'privacy' masked {_findings.Summary}.";

    /// <summary>Null if privacy is off, or the request holds no value.</summary>
    public static PrivateCall? Of(RequestContext context, ModelRequest request) =>
        context.Privacy != PrivacyAction.Off && Findings.In(request, context.Config.Privacy) is { IsEmpty: false } findings
            ? new(context, request, findings)
            : null;

    public Refusal? Forbids(Model model) =>
        _action == PrivacyAction.Refuse || _action == PrivacyAction.LocalOnly && !model.Provider.IsLocal
            ? new(Outcome.NotAllowed, $"The call would hold private values ({_findings.Summary}), and privacy is {RouterJson.Name(_action)}.", null)
            : null;

    /// <summary>Null if nothing was masked, or the answer is vectors.</summary>
    public AnswerRestorer? RestorerFor(Func<Reply, ValueTask> forward) =>
        _placeholders is null || Request is EmbeddingRequest ? null : new(_placeholders, Request is ChatRequest { Format: not null }, forward);

    /// <summary>Providers and schema checks quote what they refuse.</summary>
    public Attempt WithoutValues(Attempt attempt) =>
        attempt with
        {
            Error = _findings.Redact(attempt.Error) ?? attempt.Error,
            Param = _findings.Redact(attempt.Param) ?? attempt.Param,
            RawAnswer = (_placeholders is null ? null : Mask(attempt.RawAnswer, default)) ?? attempt.RawAnswer,
        };

    private string? Mask(ReadOnlySpan<char> text, ReadOnlySpan<char> field) => _findings.Replace(text, field, _placeholders!.For);
}
