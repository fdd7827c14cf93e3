using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Replaces the values of one request, and of texts that come of it, by placeholders. It puts back only what it has replaced.</summary>
internal sealed class Masker
{
    private readonly Findings _findings;

    public Masker(RequestContext context, ModelRequest request, Findings findings)
    {
        _findings = findings;
        Placeholders = new(context.Config.Privacy.Secret, context.Scope.OnBehalfOf ?? context.Caller.Subject);

        // A model's own words may hold placeholders, in its thinking or in an answer that it is to correct. Those keep their meaning.
        var own = request is ChatRequest chat
            ? chat with
            {
                Messages = [.. chat.Messages.Where(message => !message.IsAssistant)],
                Native = null,
                Original = null,
            }
            : request;
        RequestTexts.Edit(own, Placeholders.Avoid);
    }

    public Placeholders Placeholders { get; }

    /// <summary>Null if privacy is off.</summary>
    public static Masker? For(RequestContext context, ModelRequest request) =>
        context.Privacy == PrivacyAction.Off
            ? null
            : new(context, request, Findings.In(request, context) ?? new(context.Config.Privacy, context.KnownValues));

    public TRequest Mask<TRequest>(TRequest request)
        where TRequest : ModelRequest => _findings.IsEmpty ? request : (TRequest)RequestTexts.Edit(request, Mask);

    public string Mask(string text) => Mask(text, default) ?? text;

    /// <summary>Null if nothing was changed.</summary>
    public JsonElement? Mask(JsonElement json) => JsonTexts.Edit(json, Mask);

    /// <summary>Leaves values that the request does not hold, since the next call could not put those back.</summary>
    public string? MaskKnown(string? text) =>
        _findings.Replace(
            text,
            default,
            finding => _findings.Holds(finding) ? Placeholders.For(finding) : text![finding.Start..finding.End]
        ) ?? text;

    public string Restore(string text) => Placeholders.Restore(text, inJson: false) ?? text;

    /// <summary>Null if nothing was changed.</summary>
    public JsonElement? Restore(JsonElement json) =>
        JsonTexts.Edit(json, (text, _) => Placeholders.Restore(text, inJson: false), keepsThoughts: true);

    public string Excerpt(ChatRequest request, Func<ChatRequest, string> cut) => Restore(cut(Mask(request)));

    // Providers refuse brackets in the name of a tool or a speaker.
    private string? Mask(ReadOnlySpan<char> text, ReadOnlySpan<char> field) =>
        _findings.Replace(text, field, field is "name" ? finding => Placeholders.For(finding)[1..^1] : Placeholders.For);
}
