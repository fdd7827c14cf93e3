using System.Collections.Concurrent;

namespace FunctionsRouter.Benchmarks;

/// <summary>Submits runs, and looks for the answer and the webhook of each that was accepted.</summary>
internal sealed class SoakRuns(Receiver receiver)
{
    // The work of a killed instance is taken up again when its queue messages time out.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(6);

    private readonly ConcurrentQueue<string> _accepted = new();

    public async Task SubmitAsync(Client caller, Random _)
    {
        if (await caller.PostAsync("/v1/runs", "{'query': 'hello'}") is { Status: 202 } run)
        {
            _accepted.Enqueue(run["id"]);
        }
    }

    public async Task<bool> JudgeAsync(Client admin)
    {
        int Announced() =>
            receiver
                .All.Where(sent => sent.IsSigned && sent["type"] == "run.ended")
                .Select(sent => sent["data.id"])
                .Intersect(_accepted)
                .Count();

        var (accepted, answered) = (_accepted.Count, 0);
        for (var giveUpAt = DateTime.UtcNow + Patience; Announced() < accepted && DateTime.UtcNow < giveUpAt; )
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        foreach (var id in _accepted)
        {
            answered += (await admin.GetAsync($"/v1/runs/{id}"))["result.answer"] == SoakAnswers.Whole ? 1 : 0;
        }

        return Bench.Report("Accepted runs answered whole", $"{answered} of {accepted}", "all", answered == accepted && accepted > 0)
            & Bench.Report("Their signed run.ended webhooks", $"{Announced()} of {accepted}", "all", Announced() == accepted);
    }
}
