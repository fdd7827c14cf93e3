using FunctionsRouter.Core.Audit;

namespace FunctionsRouter.Core.Catalog.Import;

/// <summary>What an import changed, or in a dry run would change.</summary>
/// <param name="Skipped">Entries of the file that are of no use to the router.</param>
internal sealed record ImportReport(
    bool DryRun,
    PriceListFormat Format,
    int Added,
    int Changed,
    int Unchanged,
    int Skipped,
    IReadOnlyList<ModelChange> Changes
);

/// <param name="Added">The vendor had no entry for it. Values that it had before came from the same model elsewhere.</param>
internal sealed record ModelChange(string Vendor, string Model, bool Added, IReadOnlyList<FieldChange> Fields);
