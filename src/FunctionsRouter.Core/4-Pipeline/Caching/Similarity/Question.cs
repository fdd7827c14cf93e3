using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Caching;

/// <summary>A request in two parts: the words that may differ from an earlier one's, and all that may not.</summary>
/// <param name="Text">What is embedded.</param>
/// <param name="Group">A digest of the rest. Only questions of one group are compared.</param>
internal sealed record Question(string Text, string Group)
{
    /// <summary>Some models cut longer input in silence, and one changed word hardly moves the vector of a long text.</summary>
    private const int MaxLength = 4000;

    /// <summary>Null if the request has no question that can be compared.</summary>
    public static Question? Of(RequestContext context, ChatRequest request, SimilaritySettings settings)
    {
        var messages = request.Messages.ToList();
        var place = messages.FindLastIndex(message => message.IsUser);
        var isOnlyDocuments = request.Notes?.Documents is not null && messages.Count(message => message.IsUser) == 1;
        if (place < 0 || isOnlyDocuments || messages.Skip(place).Any(message => message.IsToolResult))
        {
            return null;
        }

        // The caller's own format tells its words from an attached text, which the translation does not.
        var given = request.Native?.Body.Get("messages").Items().ToList() ?? request.Original?.Items.ToList() ?? [messages[place].Json];
        var givenPlace = given.FindLastIndex(item => new Message(item).IsUser);
        var words = givenPlace < 0 ? [] : WordsOf(given[givenPlace]);
        if (words.Count == 0 || words.Sum(part => part.Length) > MaxLength)
        {
            return null;
        }

        messages[place] = new(Without(words, messages[place].Json));
        given[givenPlace] = Without(words, given[givenPlace]);
        var text = string.Join('\n', words);
        var fixedParts = new
        {
            Request = CacheSlot.KeyOf(context, WithMessages(request, messages, given)),
            User = context.Caller.User?.Id,
            settings.Model,
            Numbers = QuestionNumbers.In(text),
            PrivateValues = PrivateValuesIn(text, context, request),
        };

        return new(text, Digest.Of(RouterJson.Serialize(fixedParts), CacheSlot.KeyLength));
    }

    private static List<string> WordsOf(JsonElement message)
    {
        var content = message.Get("content");
        var texts = content.IsText() ? [content] : content.Items().Where(IsWords).Select(part => part.Get("text"));
        return [.. texts.Select(text => text.Text()).OfType<string>().Where(text => !string.IsNullOrWhiteSpace(text))];
    }

    private static bool IsWords(JsonElement part) => part.Get("type").Text() is "text" or "input_text" && part.Get("text").IsText();

    private static JsonElement Without(List<string> words, JsonElement message)
    {
        string Rest(string text) =>
            words.Contains(text)
                ? ""
                : words.Aggregate(
                    text,
                    (rest, part) =>
                        rest.LastIndexOf(part, StringComparison.Ordinal) is var at and >= 0 ? rest.Remove(at, part.Length) : rest
                );

        var (edited, content) = (message.Editable(), message.Get("content"));
        if (content.Text() is { } whole)
        {
            edited["content"] = Rest(whole);
        }

        foreach (var (index, part) in content.Items().Index().Where(entry => IsWords(entry.Item)))
        {
            edited["content"]![index]!["text"] = Rest(part.Get("text").GetString()!);
        }

        return RouterJson.Element(edited);
    }

    private static ChatRequest WithMessages(ChatRequest request, List<Message> messages, List<JsonElement> given)
    {
        var body = request.Native?.Body.Editable();
        body?["messages"] = new JsonArray([.. given.Select(item => item.Node())]);
        return request with
        {
            Messages = messages,
            Native = body is null ? null : request.Native! with { Body = RouterJson.Element(body) },
            Original = request.Original is null ? null : request.Original with { Items = given },
        };
    }

    private static List<string> PrivateValuesIn(string text, RequestContext context, ChatRequest request)
    {
        var values = new List<string>();
        var findings = context.Privacy == PrivacyAction.Off ? null : Findings.In(request, context);
        findings?.Replace(
            text,
            default,
            finding =>
            {
                values.Add(finding.Value);
                return "";
            }
        );
        return values;
    }
}
