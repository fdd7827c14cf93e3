using System.Text;
using System.Text.Json.Serialization;

namespace FunctionsRouter.Core.Queries;

internal enum MatchedBy
{
    Pattern,
    Model,
    Llm,
    Cache,
    Caller,
}

/// <summary>What the caller wants, how sure the router is of that, and why.</summary>
internal sealed record QueryClassification(string QueryType, double Confidence, string Reasoning, MatchedBy MatchedBy)
{
    /// <summary>For requests that hold no task to classify, such as embeddings.</summary>
    public static readonly QueryClassification None = new(
        QueryTypes.General,
        1,
        "This kind of request is not classified.",
        MatchedBy.Caller
    );

    public IReadOnlyList<string> AlternativeTypes { get; init; } = [];

    /// <summary>From 0, trivial, to 1, hard.</summary>
    public double Complexity { get; init; } = 0.5;

    /// <summary>Under `balanced`: how likely a weaker model is to fail the hardest of <see cref="Turns"/>, before any learned score.</summary>
    public double? Difficulty { get; init; }

    [JsonIgnore]
    public IReadOnlyList<TurnDifficulty>? Turns { get; init; }

    /// <summary>The prompt as `learned` sees it.</summary>
    [JsonIgnore]
    public byte[]? Features { get; init; }

    /// <summary>A user's own type may be in any script, which a header cannot hold. It is then percent-encoded.</summary>
    [JsonIgnore]
    public string TypeInHeader => Ascii.IsValid(QueryType) ? QueryType : Uri.EscapeDataString(QueryType);

    [JsonIgnore]
    public bool IsComplex => Complexity >= 0.6;

    [JsonIgnore]
    public bool IsSimple => Complexity <= 0.3;

    /// <summary>A type that did not come from the trained model holds for the whole conversation.</summary>
    public QueryClassification With(List<TurnDifficulty> turns) =>
        this with
        {
            Difficulty = Math.Round(turns.Max(turn => turn.Difficulty), 2),
            Turns = MatchedBy == MatchedBy.Model ? turns : turns.ConvertAll(turn => turn with { QueryType = QueryType }),
        };
}
