namespace FunctionsRouter.Core.Queries;

internal static class QueryTypes
{
    public const string General = "general";

    /// <summary>Each built-in type, with what its caller wants.</summary>
    public static readonly IReadOnlyDictionary<string, string> BuiltIn = new Dictionary<string, string>
    {
        ["coding"] = "code written, fixed, reviewed or ported",
        ["data_analysis"] = "work on data: SQL, data frames, statistics, questions about a table",
        ["math"] = "a calculation, word problem or proof",
        ["technical_explanation"] = "to understand how something in science or technology works",
        ["analysis"] = "a comparison, evaluation or critique, technologies included",
        ["creative_writing"] = "a story, poem, lyrics, script, blog post or marketing copy",
        ["summarization"] = "a shorter version of a text",
        ["translation"] = "a text in another human language",
        [General] = "anything else: everyday facts, advice, chat",
    };
}
