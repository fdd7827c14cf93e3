using FunctionsRouter.Core.Chat;

namespace FunctionsRouter.Core.Documents;

/// <summary>A message that is too long. Its head and tail stay, since an instruction stands at one end or the other.</summary>
/// <param name="Share">The characters that its body may keep.</param>
internal sealed record LongText(int Message, string Head, string Body, string Tail, int Share);

/// <summary>A request taken apart into what stays whole and what must shrink. Messages keep their places, so tool calls keep their results.</summary>
internal sealed record ReduciblePrompt(ChatRequest Request, IReadOnlyList<LongText> Texts, string Instruction, double CharactersPerToken)
{
    /// <summary>Tokenizers differ, and a model needs room to answer.</summary>
    public const double SafeShare = 0.8;

    private const int LongestInstruction = 1500;
    private const int TokensPerKeptMessage = 100;
    private const int ShortestUsefulText = 100;
    private const int SampleLength = 2000;

    public static Result<ReduciblePrompt> Of(ChatRequest request, int room)
    {
        request = FoldOldTurns(request, room);
        var texts = request.Messages.Select(message => message.IsSystem ? "" : message.Text()).ToList();
        var ratio = Ratio(texts.MaxBy(text => text.Length)!);
        var frame = request with { Messages = [.. request.Messages.Select(message => message.IsSystem ? message : message.WithText(""))] };
        var roomForTexts = (int)((room * SafeShare - frame.Size.Near(room)) * ratio);
        var cap = LongestKept(texts, roomForTexts);
        if (cap < ShortestUsefulText)
        {
            return new RouterError(
                ErrorCode.ContextLengthExceeded,
                $"The prompt cannot be reduced to the {room} tokens that the window leaves beside max_tokens. "
                    + $"Its system messages, tools and images alone take about {frame.Size.Estimate}. Shorten those, or lower max_tokens."
            );
        }

        var tooLong = texts
            .Index()
            .Where(entry => entry.Item.Length > cap)
            .Select(entry => TakeApart(entry.Index, entry.Item, request.Messages[entry.Index].IsUser, cap))
            .ToList();
        var asking = request.Messages.ToList().FindLastIndex(message => message.IsUser);
        var instruction = tooLong.Find(text => text.Message == asking) is { } own
            ? $"{own.Head}\n[...]\n\n{own.Tail}"
            : Excerpt.Of(asking < 0 ? "" : texts[asking], Math.Min(2 * LongestInstruction, cap / 2));
        return new ReduciblePrompt(request, tooLong, instruction, ratio);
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

    private static LongText TakeApart(int message, string text, bool mayInstruct, int cap)
    {
        const int RoomForBreaks = 4;
        var endLength = mayInstruct ? Math.Min(LongestInstruction, cap / 5) : 0;
        var head = Passages.StartLength(text, endLength);
        var tail = Passages.EndLength(text, endLength);
        return new(message, text[..head], text[head..^tail], text[^tail..], Share: cap - head - tail - RoomForBreaks);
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
        string StartOf(int third) => text.Substring(third * (text.Length / 3), SampleLength);
        var sample = text.Length <= 3 * SampleLength ? text : StartOf(0) + StartOf(1) + StartOf(2);
        var estimate = Math.Max(System.Text.Encoding.UTF8.GetByteCount(sample) / 4, sample.AsSpan().Count(' '));
        return (sample.Length + 1d) / (Math.Max(estimate, PromptSize.CountTokens(sample)) + 1);
    }

    // A long conversation has too many messages to shorten each. Its older turns become one text, cut at a user message so that no tool pair is parted.
    private static ChatRequest FoldOldTurns(ChatRequest request, int room)
    {
        var messages = request.Messages.ToList();
        var earliest = messages.Count - room / 2 / TokensPerKeptMessage;
        if (earliest <= 0)
        {
            return request;
        }

        var lastQuestion = Math.Max(0, messages.FindLastIndex(message => message.IsUser));
        var keepFrom = messages.FindIndex(Math.Min(earliest, lastQuestion), message => message.IsUser);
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
