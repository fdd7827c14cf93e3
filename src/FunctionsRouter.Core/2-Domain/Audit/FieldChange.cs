namespace FunctionsRouter.Core.Audit;

/// <param name="Field">A path such as `prices.input`.</param>
internal sealed record FieldChange(string Field, JsonElement? From, JsonElement? To);
