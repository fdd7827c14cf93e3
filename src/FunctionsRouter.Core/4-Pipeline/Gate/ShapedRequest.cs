using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Gate;

/// <summary>A request without the fields that the gate keeps from one model, and a sentence for each of those.</summary>
internal readonly record struct ShapedRequest(ModelRequest Request, IReadOnlyList<string> Adjustments)
{
    /// <summary>Set if the request holds private values.</summary>
    public PrivateCall? Privacy { get; init; }

    /// <summary>The gate's changes, then the budget's and the translation's. Null if there are none.</summary>
    public IReadOnlyList<string>? AllAdjustments(string? ofBudget, IReadOnlyList<string> ofTranslation) =>
        Adjustments.Count + ofTranslation.Count == 0 && ofBudget is null
            ? null
            : [.. Adjustments.Append(ofBudget).OfType<string>(), .. ofTranslation];
}
