using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Chat;

/// <summary>A request in OpenAI's chat format, which is the internal format too.</summary>
internal sealed record ChatRequest : ModelRequest
{
    private PromptSize? _size;
    private IReadOnlyList<Feature>? _needs;

    public ChatRequest(IReadOnlyList<Message> messages) => Messages = messages;

    /// <summary>A request without its messages, which can be planned and not sent.</summary>
    public ChatRequest(PromptSize size, IReadOnlyList<Feature> needs) => (Messages, _size, _needs) = ([], size, needs);

    // A changed copy must not keep the size or the needs of the original.
    private ChatRequest(ChatRequest original)
        : base(original)
    {
        Messages = original.Messages;
        Stream = original.Stream;
        IncludeUsage = original.IncludeUsage;
        Format = original.Format;
        Documents = original.Documents;
        Notes = original.Notes;
        Original = original.Original;
    }

    public IReadOnlyList<Message> Messages { get; init; }

    public bool Stream { get; init; }

    public bool IncludeUsage { get; init; }

    public AnswerFormat? Format { get; init; }

    /// <summary>Documents that are still to be read into the messages.</summary>
    public IReadOnlyList<DocumentSource>? Documents { get; init; }

    /// <summary>What the router has done to the prompt, to be reported with the answer.</summary>
    public PromptNotes? Notes { get; init; }

    /// <summary>Set for a request that came in the Responses format.</summary>
    public ResponsesOriginal? Original { get; init; }

    public override ModelKind Kind => ModelKind.Chat;

    /// <summary>It asks for something that only an ordinary call gives, and that cannot be put together from the router's own steps.</summary>
    public bool NeedsOneCall =>
        Native?.NeedsClaudeFor is not null
        || Needs().Any(need => need is Feature.Tools or Feature.CustomTools or Feature.HostedTools or Feature.N or Feature.Logprobs)
        || this["audio"].Exists();

    public override PromptSize Size => _size ??= PromptSize.Of(this);

    /// <summary>About what it takes as JSON, pictures included.</summary>
    public int Bytes => Messages.Sum(message => message.Json.Raw().Length) + Parameters.Sum(parameter => parameter.Value.Raw().Length);

    public override IReadOnlyList<Feature> Needs() => _needs ??= RequestNeeds.Of(this);

    public override int? MaxOutputTokens(Model model) =>
        Native is not null && OutputLimit(Parameters) is { } asked
            ? NativeRequest.FitToWindow(asked, Size, model)
            : OutputLimit(Parameters) ?? OutputLimit(model.Config.Parameters);

    public ChatRequest With(string parameter, JsonElement value) =>
        this with
        {
            Parameters = new Dictionary<string, JsonElement>(Parameters) { [parameter] = value },
        };

    public ChatRequest Noting(Func<PromptNotes, PromptNotes> note) => this with { Notes = note(Notes ?? new()) };

    /// <summary>Without its form for Claude. What only that form held is told from then on, whichever model answers.</summary>
    public ChatRequest WithoutNative() =>
        Native is { } native
            ? Noting(notes =>
                notes.Telling(native.Changes.Select(change => $"'{Spelling.Shorten(change.Field)}' {change.Change}.")) with
                {
                    EffortGivesWay = true,
                }
            ) with
            {
                Native = null,
            }
            : this;

    public ChatRequest Append(params IEnumerable<Message> messages) => this with { Messages = [.. Messages, .. messages] };

    /// <summary>As a body for /v1/route, without `stream`. Equal requests give equal bytes, whatever the order of their parameters.</summary>
    public void WriteTo(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteString("model", Model);
        writer.Write("router", Options);
        writer.Write("messages", Messages.Select(message => message.Json));
        writer.Write("documents", Documents);
        foreach (var (name, value) in Parameters.OrderBy(parameter => parameter.Key, StringComparer.Ordinal))
        {
            writer.Write(name, value);
        }

        writer.WriteEndObject();
    }

    private static int? OutputLimit(IReadOnlyDictionary<string, JsonElement>? parameters) =>
        parameters?.GetValueOrDefault("max_completion_tokens").Or(parameters.GetValueOrDefault("max_tokens")).Count();
}
