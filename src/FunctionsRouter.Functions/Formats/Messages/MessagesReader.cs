using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Reads one Messages request into a chat request, which keeps the original for Claude.</summary>
internal sealed class MessagesReader
{
    public const string Thread = "thread";
    private const int LongestUser = 64;

    private static readonly string[] SameInBoth = ["model", "router", "stream", "max_tokens", "temperature", "top_p", "top_k"];
    private static readonly string[] Translated =
    [
        .. SameInBoth,
        "system",
        "messages",
        "tools",
        "tool_choice",
        "stop_sequences",
        "thinking",
        "output_config",
        "output_format",
        "metadata",
    ];

    private readonly TranslationNotes _notes = new();

    public MessagesReader() => Tools = new(_notes);

    public MessagesTools Tools { get; }

    /// <param name="generates">False for counting tokens, which needs no `max_tokens`.</param>
    public Result<ChatRequest> Read(JsonElement body, string? version, bool generates)
    {
        if (Refuse(body, version, generates) is { } refusal)
        {
            return refusal;
        }

        if (!RequestReader.ReadChat(Translate(body).ToElement(body.Raw().Length)).TryGet(out var chat, out var error))
        {
            var field = body.Get("output_format").Exists() ? "output_format" : "output_config.format";
            return error.Param == "response_format"
                ? RouterError.Invalid(error.Message.Replace(error.Param, field, StringComparison.Ordinal), field)
                : error;
        }

        return chat with
        {
            Native = new(body, chat)
            {
                Version = version,
                Changes = _notes.Changes,
                UntranslatedBytes = _notes.UntranslatedBytes,
                NeedsClaudeFor = _notes.NeedsClaudeFor,
            },
        };
    }

    private static RouterError? Refuse(JsonElement body, string? version, bool generates)
    {
        if (!body.IsObject())
        {
            return RouterError.Invalid("The body must be a JSON object.");
        }

        // A thread lives at one vendor, and no other model could take the conversation over.
        if (body.Get(Thread).Exists())
        {
            return RouterError.Invalid($"'{Thread}' is not supported. Send the whole conversation in 'messages'.", Thread);
        }

        // The HTTP client fails on any other character, and that would count against the provider.
        if (version.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return RouterError.Invalid(
                $"'{AnthropicAdapter.VersionHeader}' must be a date, such as 2023-06-01.",
                AnthropicAdapter.VersionHeader
            );
        }

        return MessagesChecks.FirstFault(body, generates) is { } fault
            ? RouterError.FromFaults(ErrorCode.InvalidRequest, [fault])
            : body.Fields()
                .Where(field => !field.IsAmong(Translated))
                .Select(field => OptionNames.Mistaken(field.Name, optionsAtTop: false))
                .FirstOrDefault(mistake => mistake is not null);
    }

    private JsonObject Translate(JsonElement body)
    {
        var chat = new JsonObject { ["messages"] = new MessagesConversation(_notes, Tools).Translate(body) };
        Tools.Translate(body, chat);
        chat["stop"] = body.Get("stop_sequences").Node();
        chat["reasoning_effort"] = Effort(body);
        chat["response_format"] = ResponseFormat(body.Get("output_config").Get("format").Or(body.Get("output_format")));
        chat["user"] = User(body.Get("metadata"));
        chat.Trimmed();
        foreach (var name in SameInBoth.Where(name => body.Get(name).Exists()))
        {
            chat[name] = body.Get(name).Node();
        }

        // Claude is still sent the zero. The chat format has no such limit, so planning counts with the least that it has.
        if (body.Get("max_tokens").Count() == 0)
        {
            chat["max_tokens"] = 1;
            _notes.NeedsClaudeFor = "a 'max_tokens' of 0, which only fills Claude's prompt cache";
        }

        _notes.LeaveOutOthers("output_config.", body.Get("output_config"), "effort", "format");
        _notes.LeaveOutOthers("", body, Translated);
        return chat;
    }

    private string? Effort(JsonElement body)
    {
        var thinking = body.Get("thinking");
        if (thinking.Exists())
        {
            _notes.Add("thinking", "was taken as a 'reasoning_effort'");
        }

        return thinking.Get("type").Is("disabled")
            ? "none"
            : body.Get("output_config").Get("effort").Text()
                ?? thinking.Get("budget_tokens").Count() switch
                {
                    < 4096 => "low",
                    >= 16_384 => "high",
                    _ => thinking.Exists() ? "medium" : null,
                };
    }

    private JsonObject? ResponseFormat(JsonElement format)
    {
        if (format.Get("type").Is("json_schema"))
        {
            return new()
            {
                ["type"] = "json_schema",
                ["json_schema"] = new JsonObject { ["name"] = "answer", ["schema"] = format.Get("schema").Node() },
            };
        }

        _notes.NeedsClaudeFor ??= format.Exists() ? "an output format other than json_schema" : null;
        return null;
    }

    private string? User(JsonElement metadata)
    {
        var user = metadata.Get("user_id").Text() is { Length: <= LongestUser } id ? id : null;
        _notes.LeaveOutOthers("metadata.", metadata, user is null ? [] : ["user_id"]);
        return user;
    }
}
