using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Responses;

/// <summary>Stored responses. The key's id is part of every address, so no key can name another's.</summary>
internal sealed class ResponseStore(IStateStore store, IBlobStore blobs)
{
    // Rows beyond a segment's length are branches that began at the same moment.
    private const int SpareRows = 8;

    /// <summary>Does nothing if the id is taken, as when a background request is sent twice.</summary>
    public async Task AddAsync(RequestContext context, ResponseRequest request, ResponseDocument response, string? runId = null)
    {
        var (keyId, id) = (context.Caller.KeyId, response.Id);
        var expires = context.StartedAt.AddDays(context.Config.Settings.Runs.RetentionDays);
        var folder = Folder(keyId, id);
        var input = blobs.PackAsync($"{folder}input", RouterJson.Element(InputItems.Listed(request.Input, id)), expires);
        var (output, body) = await PackAsync(folder, response, expires);
        var value = new StoredResponse(request.Previous, response.Status, expires, await input, output, body)
        {
            RunId = runId,
            User = context.Caller.User,
            Names = runId is null ? null : await blobs.PackAsync($"{folder}names", RouterJson.Element(request.Names), expires),
        };
        await store.TryWriteAsync(KeyOf(keyId, id), value, version: null, expires);
    }

    /// <summary>Gives a background response its outcome, unless another was stored first, and reads it again.</summary>
    public async Task<FoundResponse?> SettleAsync(FoundResponse pending, ResponseDocument outcome)
    {
        var (output, body) = await PackAsync(Folder(pending.Reader.KeyId, pending.Id), outcome, pending.Value.Expires);
        var value = pending.Value with { Status = outcome.Status, Output = output, Body = body, Names = null };
        await store.TryWriteAsync(KeyOf(pending.Reader.KeyId, pending.Id), value, pending.Version, value.Expires);
        return await FindAsync(pending.Reader, pending.Id);
    }

    public async Task<FoundResponse?> FindAsync(Caller caller, ResponseId id) =>
        await store.ReadAsync<StoredResponse>(KeyOf(caller.KeyId, id)) is { } row && caller.MaySee(caller.KeyId, row.Value.User)
            ? new(caller, id, row.Value, row.Version)
            : null;

    /// <summary>The responses of a segment as far as <paramref name="last"/>, and a few beyond it if there are any.</summary>
    public async Task<List<FoundResponse>> SegmentAsync(Caller caller, ResponseId last)
    {
        var count = last.Position + SpareRows;
        return await store
            .ListAsync<StoredResponse>(StateTable.Responses, KeyOf(caller.KeyId, last).Partition, pageSize: count)
            .Take(count)
            .Where(row => caller.MaySee(caller.KeyId, row.Value.User))
            .Select(row => new FoundResponse(caller, last.AtRow(row.Row), row.Value, row.Version))
            .ToListAsync();
    }

    public Task<JsonElement> UnpackAsync(Payload payload) => blobs.UnpackAsync(payload);

    /// <summary>The whole response object.</summary>
    public async Task<JsonElement> ReadAsync(FoundResponse found)
    {
        var whole = (await blobs.UnpackAsync(found.Value.Body)).Editable();
        whole["output"] = (await blobs.UnpackAsync(found.Value.Output)).Node();
        return RouterJson.Element(whole);
    }

    // The row goes last, so that a deletion which is cut short can be repeated.
    public async Task DeleteAsync(FoundResponse found)
    {
        await blobs.DeletePrefixAsync(BlobArea.Payloads, Folder(found.Reader.KeyId, found.Id));
        await store.DeleteAsync(KeyOf(found.Reader.KeyId, found.Id));
    }

    // Each status has blobs of its own, since two instances may set out to store different outcomes.
    private async Task<(Payload Output, Payload Body)> PackAsync(string folder, ResponseDocument response, DateTimeOffset expires)
    {
        var name = folder + RouterJson.Name(response.Status);
        var packed = await Task.WhenAll(
            blobs.PackAsync($"{name}-output", RouterJson.Element(response.Output), expires),
            blobs.PackAsync($"{name}-body", RouterJson.Parse((response with { Output = [] }).ToBytes()), expires)
        );
        return (packed[0], packed[1]);
    }

    private static StateKey KeyOf(string keyId, ResponseId id) => new(StateTable.Responses, $"{keyId}:{id.Segment}", id.Row);

    private static string Folder(string keyId, ResponseId id) => $"responses/{keyId}/{id}/";
}
