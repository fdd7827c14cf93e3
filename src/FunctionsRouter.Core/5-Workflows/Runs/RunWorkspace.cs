using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Steps;
using Microsoft.Extensions.Caching.Memory;

namespace FunctionsRouter.Core.Runs;

internal sealed record OpenStep(RequestContext Context, ChatRequest Request);

/// <summary>What every activity starts from: the run's store, its caller's rights as they stand now, and a step's request.</summary>
internal sealed class RunWorkspace(
    RunRegistry registry,
    Authenticator keys,
    DocumentLoader documents,
    LiveConfig config,
    RequestIds ids,
    TimeProvider time
) : IDisposable
{
    private const string SharedFields = "items/shared";

    // The items of a batch are stored a hundred to a page, and their activities run close together.
    private readonly MemoryCache _pages = new(new MemoryCacheOptions { SizeLimit = 32 << 20 });

    public RunStore StoreOf(RunIdentity run) => registry.StoreOf(run.Id, run.Expires);

    public async Task StoreAsync(RunIdentity run, RunSubmission submission)
    {
        var stepStore = StoreOf(run);
        if (submission.Request is { } request)
        {
            await stepStore.PutRequestAsync(RunJob.Main, request);
        }
        else
        {
            await stepStore.WriteAsync(SharedFields, submission.Shared);
        }

        await Parallel.ForEachAsync(
            submission.Items.Chunk(RunJob.PageSize).Index(),
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (page, _) => await stepStore.WriteAsync($"items/{page.Index}", page.Item)
        );
    }

    public async Task<Result<RequestContext>> ContextAsync(RunIdentity run, DateTimeOffset? startedAt = null)
    {
        if (await keys.FindAsync(run.KeyId) is not { } key)
        {
            return new RouterError(ErrorCode.InvalidApiKey, "The key that submitted this run has been revoked.");
        }

        var caller = key with { IsToken = run.IsToken, Models = run.TokenModels ?? key.Models };
        return new RequestContext(ids.Next(), caller, await config.LoadedAsync(), startedAt ?? time.GetUtcNow());
    }

    public async Task<Result<ChatRequest>> RequestAsync(RunIdentity run, Caller caller, string step)
    {
        var stored = RunJob.ItemIndex(step) is { } index ? await ItemAsync(run, index) : await StoreOf(run).RequestOfAsync(step);
        return stored.TryGet(out var request, out var error) ? await documents.AttachAsync(caller, request with { Stream = false }) : error;
    }

    public async Task<Result<OpenStep>> OpenAsync(RunIdentity run, string step, DateTimeOffset? startedAt = null)
    {
        if (!(await ContextAsync(run, startedAt)).TryGet(out var context, out var error))
        {
            return error;
        }

        var request = await RequestAsync(run, context.Caller, step);
        return request.Then<OpenStep>(found => new OpenStep(context, found));
    }

    public void Dispose() => _pages.Dispose();

    private async Task<Result<ChatRequest>> ItemAsync(RunIdentity run, int index)
    {
        var page = await PageAsync(run, $"items/{index / RunJob.PageSize}");
        var item = page.Items().ElementAtOrDefault(index % RunJob.PageSize);
        return RunSubmission.ReadItem(item, await PageAsync(run, SharedFields));
    }

    // A deleted run's id can be used again, so the expiry is part of the key.
    private Task<JsonElement> PageAsync(RunIdentity run, string name) =>
        _pages.GetOrCreateAsync(
            (run.Id, run.Expires, name),
            async entry =>
            {
                var page = await StoreOf(run).ReadAsync<JsonElement>(name);
                entry.SetSize(page.Raw().Length + 100).SetSlidingExpiration(TimeSpan.FromMinutes(1));
                return page;
            }
        );
}
