namespace FunctionsRouter.Core.State;

/// <summary>Rows are listed in the order of their keys, so time goes into a key with a fixed width.</summary>
internal static class RowKeys
{
    public static string OldestFirst(DateTimeOffset at) => $"{at.UtcTicks:d19}";

    public static string NewestFirst(DateTimeOffset at) => $"{DateTimeOffset.MaxValue.UtcTicks - at.UtcTicks:d19}";
}
