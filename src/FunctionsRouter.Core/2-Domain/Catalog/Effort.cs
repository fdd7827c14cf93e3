using System.Collections.Frozen;

namespace FunctionsRouter.Core.Catalog;

/// <summary>The levels of `reasoning_effort`, from least to most.</summary>
internal enum Effort
{
    None,
    Minimal,
    Low,
    Medium,
    High,
    Xhigh,
    Max,
}

internal static class Efforts
{
    private static readonly FrozenDictionary<string, Effort> ByName = Enum.GetValues<Effort>().ToFrozenDictionary(RouterJson.Name);

    public static Effort? Read(JsonElement name) => ByName.TryGetValue(name.Text() ?? "", out var effort) ? effort : null;

    /// <summary>Of two levels equally near, the higher, so that a wish for some reasoning is not met with none.</summary>
    public static Effort Nearest(this ParameterRules rules, Effort asked) =>
        (rules.Efforts ?? Usual(rules.Reasoning)) is { Count: > 0 } levels
            ? levels.MinBy(level => (Math.Abs(level - asked), level < asked))
            : asked;

    public static bool CanStopReasoning(this ParameterRules rules) => rules.Nearest(Effort.None) == Effort.None;

    private static Effort[]? Usual(ReasoningControl? control) =>
        control switch
        {
            ReasoningControl.Level => [Effort.Low, Effort.Medium, Effort.High],
            ReasoningControl.Adaptive => [Effort.None, Effort.Low, Effort.Medium, Effort.High, Effort.Max],
            _ => null,
        };
}
