using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Classification;

namespace FunctionsRouter.Core.Documents;

/// <summary>A message that is too long. Its head and tail stay, since an instruction stands at one end or the other.</summary>
/// <param name="Share">The characters that its body may keep.</param>
internal sealed record LongText(int Message, string Head, string Body, string Tail, int Share);

/// <summary>A request taken apart into what stays whole and what must shrink. Messages keep their places, so tool calls keep their results.</summary>
internal sealed record Material(ChatRequest Request, IReadOnlyList<LongText> Texts, string Instruction, double CharactersPerToken)
{
    /// <summary>Tokenizers differ, and a model needs room to answer.</summary>
    public const double SafeShare = 0.8;

    private const int LongestInstruction = 1500;
    private const int TokensPerKeptMessage = 100;

    public static Result<Material> Of(ChatRequest request, int room)
    {
        request = FoldOldTurns(request, room);
        var texts = request.Messages.Select(message => message.IsSystem ? "" : message.Text()).ToList();
        var ratio = Ratio(texts.MaxBy(text => text.Length)!);
        var frame = request with { Messages = [.. request.Messages.Select(message => message.IsSystem ? message : message.WithText(""))] };
        var cap = LongestKept(texts, (int)((room * SafeShare - frame.Size.Near(room)) * ratio));
        if (cap < 100)
        {
            return new RouterError(
                ErrorCode.ContextLengthExceeded,
                $"The prompt cannot be reduced to {room} tokens: its system messages, tools and images take about {frame.Size.Estimate}."
            );
        }

        var tooLong = texts
            .Index()
            .Where(entry => entry.Item.Length > cap)
            .Select(entry =>
            {
                var (text, end) = (entry.Item, request.Messages[entry.Index].IsUser ? Math.Min(LongestInstruction, cap / 5) : 0);
                var (head, tail) = (Passages.StartLength(text, end), Passages.EndLength(text, end));
                return new LongText(entry.Index, text[..head], text[head..^tail], text[^tail..], cap - head - tail - 4);
            })
            .ToList();
        var asking = request.Messages.ToList().FindLastIndex(message => message.IsUser);
        var instruction = tooLong.Find(text => text.Message == asking) is { } own
            ? $"{own.Head}\n[...]\n\n{own.Tail}"
            : Excerpt.Of(asking < 0 ? "" : texts[asking], Math.Min(2 * LongestInstruction, cap / 2));
        return new Material(request, tooLong, instruction, ratio);
    }

    public ChatRequest With(IEnumerable<string> bodies)
    {
        var messages = Request.Messages.ToArray();
        foreach (var (text, body) in Texts.Zip(bodies))
        {
            messages[text.Message] = messages[text.Message].WithText($"{text.Head}\n{body}\n{text.Tail}".Trim());
        }

        return Request with
        {
            Messages = messages,
        };
    }

    /// <summary>The greatest length such that all texts, cut to it, fit together. Short ones thus stay whole.</summary>
    private static int LongestKept(List<string> texts, int total)
    {
        foreach (var (index, length) in texts.Select(text => text.Length).Order().Index())
        {
            if ((long)length * (texts.Count - index) > total)
            {
                return total / (texts.Count - index);
            }

            total -= length;
        }

        return int.MaxValue;
    }

    private static double Ratio(string text)
    {
        var sample =
            text.Length <= 6000
                ? text
                : string.Concat(Enumerable.Range(0, 3).Select(third => text.Substring(third * (text.Length / 3), 2000)));
        var estimate = Math.Max(System.Text.Encoding.UTF8.GetByteCount(sample) / 4, sample.AsSpan().Count(' '));
        return (sample.Length + 1d) / (Math.Max(estimate, PromptSize.CountTokens(sample)) + 1);
    }

    // A long conversation has too many messages to shorten each. Its older turns become one text, cut at a user message so that no tool pair is parted.
    private static ChatRequest FoldOldTurns(ChatRequest request, int room)
    {
        var messages = request.Messages.ToList();
        var earliest = messages.Count - room / 2 / TokensPerKeptMessage;
        var keepFrom =
            earliest <= 0
                ? 0
                : messages.FindIndex(
                    Math.Min(earliest, Math.Max(0, messages.FindLastIndex(message => message.IsUser))),
                    message => message.IsUser
                );
        var old = messages[..Math.Max(0, keepFrom)];
        if (old.Count(message => !message.IsSystem) < 2)
        {
            return request;
        }

        var transcript = old.Where(message => !message.IsSystem)
            .Select(message => $"{message.Role}: {message.Text()}{message.Json.Get("tool_calls")}");
        var folded = Message.Create("user", $"Earlier in this conversation:\n{string.Join('\n', transcript)}");
        return request with { Messages = [.. old.Where(message => message.IsSystem), folded, .. messages[keepFrom..]] };
    }
}
