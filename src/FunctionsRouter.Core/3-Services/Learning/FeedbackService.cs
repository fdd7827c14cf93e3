using System.ComponentModel.DataAnnotations;
using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Learning;

internal sealed record Feedback
{
    [Required]
    public string RequestId { get; init; } = "";

    [Required, Range(0d, 1d)]
    public double Score { get; init; }
}

/// <param name="Counted">False if the answer had feedback already, under this request or another that the cache gave it to.</param>
internal sealed record FeedbackReceipt(string RequestId, string Model, bool Counted);

internal sealed record ImportReceipt(int Prompts, IReadOnlyDictionary<string, int> Outcomes, IReadOnlyList<string> UnknownModels);

/// <summary>The two ways in which `learned` gets outcomes.</summary>
internal sealed class FeedbackService(
    Learner learner,
    RecentDecisions decisions,
    LocalClassifier classifier,
    IStateStore store,
    TimeProvider time
)
{
    private const int MaxUnknownListed = 20;

    public async Task<Result<FeedbackReceipt>> TakeFeedbackAsync(Caller caller, Feedback feedback)
    {
        if (await decisions.FindAsync(feedback.RequestId) is not { } decision || !caller.MaySee(decision.Key, decision.User))
        {
            return RouterError.NotFound("This key has no answered request with that id from the last day.") with { Param = "request_id" };
        }

        var claim = new StateKey(StateTable.Requests, "feedback", decision.MadeFor ?? decision.Id);
        var isFirst = await store.TryWriteAsync(claim, feedback.Score, null, time.GetUtcNow() + 2 * RecentDecisions.Retention) is not null;
        if (isFirst)
        {
            await learner.LearnAsync(caller, decision.Model, new(decision.Features, feedback.Score, null));
        }

        return new FeedbackReceipt(decision.Id, decision.Model, isFirst);
    }

    /// <summary>Imports nothing if any line is bad.</summary>
    public async Task<Result<ImportReceipt>> ImportAsync(byte[] file, ActiveConfig config)
    {
        if (!OutcomeFile.Read(file, classifier).TryGet(out var prompts, out var error))
        {
            return error;
        }

        var all = prompts.SelectMany(prompt => prompt.ByModel).ToList();
        var known = all.Where(entry => config.FindModel(entry.Key) is not null)
            .ToLookup(entry => config.FindModel(entry.Key)!.Id, entry => entry.Value);
        var unknownIds = all.Select(entry => entry.Key).Distinct().Where(id => config.FindModel(id) is null);
        var unknown = unknownIds.Take(MaxUnknownListed).Select(id => Spelling.Shorten(id)).ToList();
        if (known.Count == 0)
        {
            return RouterError.Invalid(
                $"No score is for a configured model. The ids in the file are: {string.Join(", ", unknown)}.",
                "scores"
            );
        }

        await learner.LearnAsync(known);
        return new ImportReceipt(prompts.Count, known.ToDictionary(model => model.Key, model => model.Count()), unknown);
    }
}
