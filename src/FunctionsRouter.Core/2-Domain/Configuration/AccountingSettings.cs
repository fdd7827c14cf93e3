using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal sealed record AccountingSettings
{
    public bool StorePrompts { get; init; }

    [Range(1, 3650)]
    public int RequestRetentionDays { get; init; } = 7;
}
