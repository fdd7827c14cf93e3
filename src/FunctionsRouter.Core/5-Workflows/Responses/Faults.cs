namespace FunctionsRouter.Core.Responses;

/// <summary>Errors that name a field. A path is built only when there is an error, from the inside out.</summary>
internal static class Faults
{
    public static RouterError At(string path, string problem) => RouterError.FromFaults(ErrorCode.InvalidRequest, [new(path, problem)]);

    public static RouterError Under(string parent, RouterError inner) =>
        At($"{parent}.{inner.Param}".TrimEnd('.'), inner.Faults![0].Problem) with
        {
            Code = inner.Code,
        };

    /// <summary>An error for the first of the fields that is not text.</summary>
    public static RouterError? NeedsText(JsonElement json, params ReadOnlySpan<string> fields)
    {
        foreach (var field in fields)
        {
            if (!json.Get(field).IsText())
            {
                return At(field, "is required, and must be text.");
            }
        }

        return null;
    }
}
