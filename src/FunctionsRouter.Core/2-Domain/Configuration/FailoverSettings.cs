using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum StreamRecovery
{
    Error,
    Continue,
    Buffer,
}

internal sealed record FailoverSettings
{
    public const int MostReasks = 10;

    public StreamRecovery StreamRecovery { get; init; }

    [Range(0, TimeoutSettings.MaxMs)]
    public int? HedgeAfterMs { get; init; }

    /// <summary>How often one model may correct an answer that is not in the requested format.</summary>
    [Range(0, MostReasks)]
    public int MaxReasks { get; init; } = 2;
}
