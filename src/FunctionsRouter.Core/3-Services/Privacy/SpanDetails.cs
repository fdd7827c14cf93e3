using System.Diagnostics;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Telemetry;

namespace FunctionsRouter.Core.Privacy;

/// <summary>All of a caller's own that goes into a trace. Traces leave the router, so privacy applies to them as to a remote model.</summary>
internal static class SpanDetails
{
    /// <summary>About what a message's JSON takes beside its text.</summary>
    private const int MessageOverhead = 30;

    private const string Cut = " […] ";

    /// <summary>Names the key, the user and the session.</summary>
    public static void AddCaller(this Activity? span, RequestContext context)
    {
        if (IsExported(span))
        {
            span!
                .SetTag("router.key_id", context.Caller.KeyId)
                .SetTag(LangfuseAttributes.User, Pseudonym(context, context.Caller.User?.Id))
                .SetTag(LangfuseAttributes.Session, Pseudonym(context, context.SessionName));
        }
    }

    /// <summary>Adds the prompt and the answer, if the configuration asks for them. What has to stay local is in no trace.</summary>
    public static void AddContent(this Activity? span, RequestContext context, ModelRequest request, Reply? reply)
    {
        var settings = context.Config.Settings.Telemetry;
        if (!settings.IncludePrompts || !IsExported(span) || context.Scope.LocalOnly || request.Options.LocalOnly == true)
        {
            return;
        }

        var findings =
            context.Privacy == PrivacyAction.Off ? null : Findings.In(request, context) ?? new(context.Config.Privacy, context.KnownValues);
        if (findings is { IsEmpty: false } && context.Privacy != PrivacyAction.Mask)
        {
            return;
        }

        // Redacted before it is cut, since no pattern finds a part of a value.
        string Shown(string text, int length) => Shortened(findings?.Redact(text) ?? text, length);

        var input = request switch
        {
            ChatRequest chat => LatestMessages(chat.Messages, settings.MaxCharacters, Shown),
            EmbeddingRequest embedding => Shown(string.Join('\n', embedding.Texts.Select(text => text.Text())), settings.MaxCharacters),
            ImageRequest image => Shown(image.Prompt.Text() ?? "", settings.MaxCharacters),
            _ => null,
        };
        var output = reply is { Choices: [var first, ..] } ? Shown(TextOf(first), settings.MaxCharacters) : null;
        span!.SetTag(LangfuseAttributes.Input, input).SetTag(LangfuseAttributes.Output, output);
    }

    private static bool IsExported(Activity? span) => span is { IsAllDataRequested: true, Source.Name: RouterTelemetry.Name };

    // A placeholder keeps users apart, which the kind of the value alone would not.
    private static string? Pseudonym(RequestContext context, string? id) =>
        id is null || context.Privacy == PrivacyAction.Off
            ? id
            : new Findings(context.Config.Privacy).Replace(
                id,
                default,
                new Placeholders(context.Config.Privacy.Secret, context.Caller.KeyId).For
            ) ?? id;

    private static string LatestMessages(IReadOnlyList<Message> messages, int room, Func<string, int, string> shown)
    {
        var kept = new List<object>();
        var next = messages.Count - 1;
        for (; next >= 0 && room > 2 * MessageOverhead; next--)
        {
            var content = shown(TextOf(messages[next]), room - MessageOverhead);
            kept.Insert(0, new { Role = shown(messages[next].Role.Text() ?? "", MessageOverhead), Content = content });
            room -= content.Length + MessageOverhead;
        }

        if (next >= 0)
        {
            kept.Insert(0, new { Role = "system", Content = $"[Earlier messages left out: {next + 1}]" });
        }

        return RouterJson.Serialize(kept);
    }

    private static string TextOf(Message message)
    {
        var parts = message.Parts().Select(part => part.Kind == PartKind.Text ? part.Value.Text() : $"[{RouterJson.Name(part.Kind)}]");
        var calls = message.ToolCalls.Select(call => call.Get("function")).Select(call => $"{call.Get("name")}({call.Get("arguments")})");
        return string.Join('\n', parts.Concat(calls));
    }

    private static string TextOf(Choice choice) =>
        string.Join(
            '\n',
            new[] { choice.Text, choice.Refusal }
                .Concat(choice.ToolCalls.Select(call => $"{call.Name}({call.Arguments})"))
                .Where(text => !string.IsNullOrEmpty(text))
        );

    private static string Shortened(string text, int length)
    {
        if (text.Length <= length)
        {
            return text;
        }

        // Half of a surrogate pair cannot be written as UTF-8.
        var half = (length - Cut.Length) / 2;
        var start = text.AsSpan(0, char.IsHighSurrogate(text[half - 1]) ? half - 1 : half);
        var end = text.AsSpan(text.Length - (char.IsLowSurrogate(text[^half]) ? half - 1 : half));
        return string.Concat(start, Cut, end);
    }
}
