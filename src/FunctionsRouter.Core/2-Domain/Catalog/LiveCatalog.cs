using FunctionsRouter.Core.Audit;
using FunctionsRouter.Core.Catalog.Import;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Catalog;

/// <summary>The catalog in force: the built-in one, with the imports that storage holds. One small row says whether they have changed.</summary>
internal sealed class LiveCatalog(IStateStore store, ChangeLog changes, TimeProvider time) : ISyncedState
{
    private static readonly StateKey Imports = new(StateTable.Settings, "catalog");
    private static readonly StateKey ChangeMark = new(StateTable.Settings, "catalog", "changed");

    private readonly Lock _gate = new();
    private volatile ModelCatalog _current = ModelCatalog.BuiltIn;
    private long _version;
    private string? _mark;

    public event Action? Changed;

    public ModelCatalog Current => _current;

    public TimeSpan SyncEvery => TimeSpan.FromSeconds(2);

    public async Task SyncAsync()
    {
        var mark = (await store.ReadAsync<long>(ChangeMark))?.Version;
        if (mark != _mark)
        {
            Adopt((await store.ReadAsync<StoredImports>(Imports))?.Value);
            _mark = mark;
        }
    }

    /// <summary>Stores the whole file or none of it, and has it in force here on return.</summary>
    public async Task<Result<ImportReport>> ImportAsync(byte[] file, bool dryRun)
    {
        var today = DateOnly.FromDateTime(time.GetUtcNow().UtcDateTime);
        Result<(StoredImports Next, ImportReport Report)> outcome = default;
        StoredImports? Apply(StoredImports? stored)
        {
            outcome = Import(stored ?? StoredImports.None, file, today);
            return outcome.TryGet(out var done, out _) && !dryRun ? done.Next : stored;
        }

        var saved = await store.UpdateAsync<StoredImports>(Imports, Apply);
        if (outcome.TryGet(out var made, out _) && !dryRun)
        {
            var fields = made.Report.Changes.SelectMany(model =>
                model.Fields.Select(change => change with { Field = $"{model.Vendor}/{model.Model}.{change.Field}" })
            );
            await Task.WhenAll(AnnounceAsync(saved!), changes.RecordAsync("catalog.imported", [.. fields]));
        }

        return outcome.Then<ImportReport>(done => done.Report with { DryRun = dryRun });
    }

    /// <summary>Drops every import.</summary>
    public async Task ResetAsync()
    {
        var saved = await store.UpdateAsync<StoredImports>(Imports, stored => StoredImports.Of((stored?.Version ?? 0) + 1, []));
        await Task.WhenAll(AnnounceAsync(saved!), changes.RecordAsync("catalog.reset", []));
    }

    private static Result<(StoredImports, ImportReport)> Import(StoredImports stored, byte[] file, DateOnly today)
    {
        var earlier = stored.Unpack();
        var current = ImportedEntry.Apply(ModelCatalog.BuiltIn, earlier);
        if (!PriceList.Read(file, current).Then(list => CatalogMerge.Of(current, list, today)).TryGet(out var merge, out var error))
        {
            return error;
        }

        var entries = new OrderedDictionary<(string, string), ImportedEntry>();
        foreach (var entry in earlier.Concat(merge.Models.Select(model => ImportedEntry.Of(model, ModelCatalog.BuiltIn, today))))
        {
            entries[(entry.Vendor, entry.Model)] = entry;
        }

        var next = StoredImports.Of(stored.Version + 1, entries.Values);
        return entries.Count > PriceList.MaxEntries || RouterJson.Serialize(next).Length > IStateStore.MaxValueLength
            ? RouterError.Invalid(
                "With this file the imports would be too large to store. Leave out the models that you do not use, or reset the catalog first."
            )
            : (next, merge.Report);
    }

    private async Task AnnounceAsync(StoredImports saved)
    {
        await store.WriteAsync(ChangeMark, saved.Version);
        Adopt(saved);
    }

    private void Adopt(StoredImports? stored)
    {
        lock (_gate)
        {
            if (stored?.Version > _version)
            {
                (_current, _version) = (ImportedEntry.Apply(ModelCatalog.BuiltIn, stored.Unpack()), stored.Version);
                Changed?.Invoke();
            }
        }
    }
}
