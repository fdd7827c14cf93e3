using Microsoft.ML.Tokenizers;

namespace FunctionsRouter.Core.Chat;

/// <summary>A prompt's tokens: estimated from its bytes, and counted only when a decision is close.</summary>
internal sealed class PromptSize
{
    public const int TokensPerImage = 800;

    private const int TokensPerMessage = 4;
    private const int MediaBytesPerToken = 40;
    private const int TextBytesPerToken = 4;
    private const int SliceLength = 1000;

    // Takes about 450 ms and 40 MB to load, so it stays unloaded until a prompt comes near a limit.
    private static readonly Lazy<Tokenizer> Tokenizer = new(() => TiktokenTokenizer.CreateForEncoding("o200k_base"));

    private readonly List<JsonElement> _texts;
    private readonly int _overhead;
    private int? _counted;

    public PromptSize(List<JsonElement> texts, int overhead)
    {
        _texts = texts;
        _overhead = overhead;
        Estimate = overhead;
        Ceiling = overhead;
        foreach (var text in texts)
        {
            var raw = text.Raw();

            // An escape takes six bytes for a character that has two or three.
            var bytes = raw.Length - raw.Count("\\u"u8) * 7 / 2;
            var words = raw.Count((byte)' ');
            Estimate += Math.Max(words, (bytes + 1) / TextBytesPerToken);
            Ceiling += raw.Length;
        }
    }

    public int Estimate { get; }

    /// <summary>What no tokenizer exceeds for the text: a token for each byte.</summary>
    public int Ceiling { get; }

    public static PromptSize Of(ChatRequest request)
    {
        var texts = new List<JsonElement>();
        var overhead = 0;
        foreach (var message in request.Messages)
        {
            overhead += TokensPerMessage;
            texts.AddRange(message.TextValues());
            foreach (var call in message.ToolCalls)
            {
                texts.Add(call.Get("function").Or(call));
            }

            if (message.Json.Get("function_call").Exists())
            {
                texts.Add(message.Json.Get("function_call"));
            }

            foreach (var item in message.Content.Items())
            {
                overhead += MediaTokens(ContentPart.From(item));
            }
        }

        foreach (
            var definition in (ReadOnlySpan<JsonElement>)
                [request["tools"], request["functions"], request["response_format"].Get("json_schema")]
        )
        {
            if (definition.Exists())
            {
                texts.Add(definition);
            }
        }

        return new(texts, overhead);
    }

    /// <summary>The size, as exact as a comparison with <paramref name="limit"/> needs.</summary>
    public int Near(long limit)
    {
        var isClose = Ceiling > limit && limit < 2L * Estimate && limit > Estimate / 2.5;
        return isClose ? Count() : _counted ?? Estimate;
    }

    public int Count() => _counted ??= _overhead + _texts.Sum(text => CountTokens(text.ToString()));

    // In slices, because the tokenizer's time grows with the square of an unbroken run of characters.
    public static int CountTokens(ReadOnlySpan<char> text)
    {
        var tokens = 0;
        while (text.Length > SliceLength)
        {
            var space = text[..SliceLength].LastIndexOf(' ');
            var cut = space > 0 ? space : SliceLength;
            tokens += Tokenizer.Value.CountTokens(text[..cut]);
            text = text[cut..];
        }

        return tokens + Tokenizer.Value.CountTokens(text);
    }

    private static int MediaTokens(ContentPart part) =>
        part.Kind switch
        {
            PartKind.Text => 0,
            PartKind.Image => TokensPerImage,
            PartKind.Other => part.Json.Raw().Length / (part.Json.Raw().IndexOf("base64"u8) < 0 ? TextBytesPerToken : MediaBytesPerToken),
            _ => part.Value.Raw().Length / (part.Value.Raw().StartsWith("\"data:text/"u8) ? TextBytesPerToken : MediaBytesPerToken),
        };
}
