using System.Diagnostics;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Privacy;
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

    public RunStore StoreOf(RunIdentity run) => registry.StoreOf(run);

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

    /// <param name="attempt">Set for an activity that may call a provider. The scope of any other has no time for a call.</param>
    public async Task<Result<RequestContext>> ContextAsync(RunIdentity run, string step = RunJob.Main, AttemptInput? attempt = null)
    {
        if (await keys.FindAsync(run.KeyId) is not { } key)
        {
            return new RouterError(ErrorCode.InvalidApiKey, "The key that submitted this run has been revoked, or has expired.");
        }

        var active = await config.LoadedAsync();
        var caller = key.Within(run.TokenModels, active) with { IsToken = run.IsToken, User = run.User };
        var startedAt = attempt?.StartedAt ?? time.GetUtcNow();
        var state = new RunState(run, step, $"{step}/{attempt?.Number}", registry, time);
        var context = new RequestContext(
            ids.Next(),
            new(caller, startedAt.AddMilliseconds(attempt?.DeadlineMs ?? 0), run: state),
            active,
            startedAt
        )
        {
            Session = run.Session,
            SessionName = run.SessionName,
        };
        Activity.Current.AddCaller(context);
        return context;
    }

    /// <param name="isTimed">Whether the attempt's deadline bounds the reading of documents. What follows an answer may come after it.</param>
    public async Task<Result<ChatRequest>> RequestAsync(RunIdentity run, RequestContext context, string step, bool isTimed = false)
    {
        var stored = RunJob.ItemIndex(step) is { } index ? await ItemAsync(run, index) : await StoreOf(run).RequestOfAsync(step, context);
        if (!stored.TryGet(out var request, out var error))
        {
            return error;
        }

        DateTimeOffset? deadline = isTimed
            ? context.Scope.Narrow(request.Options, context.StartedAt).Narrow(run.Options ?? RouteOptions.None, context.StartedAt).Deadline
            : null;
        return await documents.AttachAsync(
            context,
            request with
            {
                Stream = false,
                Headers = run.Headers,
            },
            deadline,
            CancellationToken.None
        );
    }

    public async Task<Result<OpenStep>> OpenAsync(RunIdentity run, string step, AttemptInput? attempt = null)
    {
        if (
            !(await ContextAsync(run, step, attempt)).TryGet(out var context, out var error)
            || !(await RequestAsync(run, context, step, isTimed: attempt is { IsLastResort: false, Draft: null })).TryGet(
                out var request,
                out error
            )
            || !(await OriginOfAsync(run, step, request)).TryGet(out var origin, out error)
            || (error = context.Identify(origin.Parameters)) is not null
            || (error = await RunPrivacy.ScreenAsync(context, StoreOf(run), step, request)) is not null
        )
        {
            return error;
        }

        Activity.Current.AddCaller(context);

        // An item's guards are at least as tight as its batch's, and the first cap on cost is the one that stays.
        context.Narrow(request.Options);
        context.Narrow(run.Options ?? RouteOptions.None);
        await (context.Scope.Cost?.RefreshAsync() ?? Task.CompletedTask);
        return new OpenStep(context, request);
    }

    /// <summary>Removes what an activity stored after its run was deleted.</summary>
    public async Task CleanUpIfDeletedAsync(RunIdentity run)
    {
        if (await registry.FindAsync(run) is null)
        {
            await StoreOf(run).DeleteAsync();
        }
    }

    public void Dispose() => _pages.Dispose();

    // The pieces of an item's reduction are charged to that item's user.
    private async ValueTask<Result<ChatRequest>> OriginOfAsync(RunIdentity run, string step, ChatRequest request) =>
        step.Split('.') is [var origin, _, ..] && RunJob.ItemIndex(origin) is { } index ? await ItemAsync(run, index) : request;

    private async Task<Result<ChatRequest>> ItemAsync(RunIdentity run, int index)
    {
        var page = await PageAsync(run, $"items/{index / RunJob.PageSize}");
        var item = page.Items().ElementAtOrDefault(index % RunJob.PageSize);
        var beside = await PageAsync(run, SharedFields);
        if (!item.Exists() && run.Version > 1 || !beside.Exists())
        {
            return RouterError.NotFound("The request is no longer stored.");
        }

        // Version 1 stored a batch as it came, and left the checks until each item's turn.
        if (run.Version == 1)
        {
            return RequestReader
                .Split(beside, optionsAtTop: true)
                .Then(fields => BatchEntry.Check(item, fields, itemWins: true).Request(fields));
        }

        return item.Deserialize<BatchEntry>(RouterJson.Options)!.Request(beside.Deserialize<RequestReader.Fields>(RouterJson.Options)!);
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
