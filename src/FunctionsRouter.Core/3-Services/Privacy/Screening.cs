using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Privacy;

/// <summary>Privacy ahead of the gate and beside it: a clear refusal, a plan of local models, whole values in excerpts, and none in records.</summary>
internal static class Screening
{
    private static readonly RouterError TokenIds = new(
        ErrorCode.PrivacyRefused,
        "Token ids cannot be searched for private values. Send 'input' as text."
    )
    {
        Param = "input",
    };

    /// <summary>Refuses the request, or keeps it and all work that derives from it local, if it holds a value.</summary>
    public static RouterError? Screen(this RequestContext context, ModelRequest request)
    {
        if (context.Privacy == PrivacyAction.Off || context.Scope.PrivateValues is not null)
        {
            return null;
        }

        if (context.Privacy == PrivacyAction.Mask && context.KnownValues is null)
        {
            context.KnownValues = new();
            Findings.In(request, context);
        }

        var isUnreadable = request is EmbeddingRequest { Texts: [] };
        if (context.Privacy != PrivacyAction.LocalOnly)
        {
            return isUnreadable ? TokenIds
                : context.Privacy == PrivacyAction.Refuse ? Refusal(Findings.In(request, context))
                : null;
        }

        if ((isUnreadable ? "token ids" : Findings.In(request, context)?.Summary) is { } found)
        {
            context.KeepLocal(found);
        }

        return null;
    }

    /// <summary>For a run, before anything of it is stored.</summary>
    public static RouterError? Refusal(ModelRequest request, CallScope scope, ActiveConfig config) =>
        scope.PrivacyUnder(config) == PrivacyAction.Refuse ? Refusal(Findings.In(request, config.Privacy)) : null;

    /// <summary>An excerpt in which each value is whole or missing. A part of one would pass the gate, since no pattern finds it.</summary>
    public static string ExcerptOf(this RequestContext context, ChatRequest request, Func<ChatRequest, string> cut) =>
        Masker.For(context, request)?.Excerpt(request, cut) ?? cut(request);

    /// <summary>The start of the value that a cut at this place would go through, or else the place itself.</summary>
    public static int StartOfValue(this RequestContext context, string text, int place) =>
        context.Privacy == PrivacyAction.Off
            ? place
            : new TextScanner(context.Config.Privacy, context.KnownValues)
                .Find(text)
                .Where(value => value.End > place)
                .Select(value => value.Start)
                .Append(place)
                .Min();

    /// <summary>A range of a text, without the values that its ends cut through or part from the word that gives them away.</summary>
    public static string Slice(this RequestContext context, string text, int start, int end)
    {
        const int Margin = 4000;
        var slice = text[start..end];
        if (context.Privacy != PrivacyAction.Mask)
        {
            return slice;
        }

        var (scanner, from) = (new TextScanner(context.Config.Privacy, context.KnownValues), Math.Max(0, start - Margin));
        var stillFound = scanner.Find(slice).Select(value => (value.Start, value.End)).ToHashSet();
        var all = scanner
            .Find(text.AsSpan(from..Math.Min(text.Length, end + Margin)))
            .Select(value => (Start: from + value.Start - start, End: from + value.End - start));
        foreach (
            var lost in all.Where(value => value.End > 0 && value.Start < end - start && !stillFound.Contains(value)).OrderDescending()
        )
        {
            slice = $"{slice[..Math.Max(0, lost.Start)]}[...]{slice[Math.Min(lost.End, end - start)..]}";
        }

        return slice;
    }

    public static string? Redacted(this RequestContext context, string? text) =>
        context.Privacy == PrivacyAction.Off ? text : new Findings(context.Config.Privacy, context.KnownValues).Redact(text) ?? text;

    public static Message Redacted(this RequestContext context, Message message) =>
        context.Privacy == PrivacyAction.Off
            ? message
            : new(JsonTexts.Edit(message.Json, new Findings(context.Config.Privacy, context.KnownValues).Redact) ?? message.Json);

    public static Attempt Redacted(this RequestContext context, Attempt attempt) =>
        context.Privacy == PrivacyAction.Off
            ? attempt
            : attempt with
            {
                Error = context.Redacted(attempt.Error),
                RawAnswer = context.Redacted(attempt.RawAnswer),
            };

    private static RouterError? Refusal(Findings? findings) =>
        findings is null
            ? null
            : new(
                ErrorCode.PrivacyRefused,
                $"The request holds private values ({findings.Summary}), and privacy is set to refuse. Remove them."
            );
}
