using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Steps;
using Microsoft.Extensions.Caching.Memory;

namespace FunctionsRouter.Core.Runs;

/// <summary>What every activity starts from: the run's shelf, its caller's rights as they stand now, and a step's request.</summary>
internal sealed class RunWorkspace(
    RunRegistry registry,
    Authenticator keys,
    DocumentLoader documents,
    LiveConfig config,
    RequestIds ids,
    TimeProvider time
) : IDisposable
{
    // The items of a batch are stored a hundred to a page, and their activities run close together.
    private readonly MemoryCache _pages = new(new MemoryCacheOptions { SizeLimit = 32 << 20 });

    public RunShelf ShelfOf(RunIdentity run) => registry.ShelfOf(run.Id, run.Expires);

    public async Task StoreAsync(RunIdentity run, RunSubmission submission)
    {
        var shelf = ShelfOf(run);
        await (
            submission.Request is { } request
                ? shelf.PutRequestAsync(RunJob.Main, request)
                : shelf.WriteAsync("items/shared", submission.Shared)
        );
        await Parallel.ForEachAsync(
            submission.Items.Chunk(RunJob.PageSize).Index(),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (page, _) => await shelf.WriteAsync($"items/{page.Index}", page.Item)
        );
    }

    public async Task<Result<RequestContext>> ContextAsync(RunIdentity run, DateTimeOffset? startedAt = null) =>
        await keys.FindAsync(run.KeyId) is { } caller
            ? new RequestContext(
                ids.Next(),
                caller with
                {
                    IsToken = run.IsToken,
                    Models = run.TokenModels ?? caller.Models,
                },
                config.Current,
                startedAt ?? time.GetUtcNow()
            )
            : new RouterError(ErrorCode.InvalidApiKey, "The key that submitted this run has been revoked.");

    public async Task<Result<ChatRequest>> RequestAsync(RunIdentity run, Caller caller, string step)
    {
        var stored =
            step.StartsWith("item", StringComparison.Ordinal) && int.TryParse(step.AsSpan(4), out var index)
                ? RunSubmission.ReadItem(
                    (await PageAsync(run, $"items/{index / RunJob.PageSize}")).Items().ElementAtOrDefault(index % RunJob.PageSize),
                    await PageAsync(run, "items/shared")
                )
                : await ShelfOf(run).RequestOfAsync(step);
        return stored.TryGet(out var request, out var error) ? await documents.AttachAsync(caller, request with { Stream = false }) : error;
    }

    public void Dispose() => _pages.Dispose();

    // A deleted run's id can be used again, so the expiry is part of the key.
    private Task<JsonElement> PageAsync(RunIdentity run, string name) =>
        _pages.GetOrCreateAsync(
            (run.Id, run.Expires, name),
            async entry =>
            {
                var page = await ShelfOf(run).ReadAsync<JsonElement>(name);
                entry.SetSize(page.Raw().Length + 100).SetSlidingExpiration(TimeSpan.FromMinutes(1));
                return page;
            }
        );
}
