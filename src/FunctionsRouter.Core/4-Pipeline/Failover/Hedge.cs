using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Gate;

namespace FunctionsRouter.Core.Failover;

/// <summary>Starts a second model when the first is slow. Polly's hedging picks a winner by its result; a stream must win at its first output.</summary>
internal static class Hedge
{
    /// <summary>Gives every call that was made, the cancelled loser too, with the one that decides the next step last.</summary>
    public static async Task<AttemptResult[]> RaceAsync(
        Model first,
        Model second,
        TimeSpan after,
        Func<Model, Func<bool>, CancellationToken, Task<AttemptResult>> call,
        TimeProvider time,
        CancellationToken cancellation
    )
    {
        using var firstAlive = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var secondAlive = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Model? winner = null;
        bool Claim(Model model, CancellationTokenSource loser)
        {
            if (Interlocked.CompareExchange(ref winner, model, null) is null)
            {
                loser.Cancel();
            }

            return winner == model;
        }

        var leading = call(first, () => Claim(first, secondAlive), firstAlive.Token);
        await Task.WhenAny(leading, Task.Delay(after, time, secondAlive.Token));
        if (leading.IsCompleted || secondAlive.IsCancellationRequested)
        {
            await secondAlive.CancelAsync();
            return [await leading];
        }

        var results = await Task.WhenAll(leading, call(second, () => Claim(second, firstAlive), secondAlive.Token));
        return winner == first ? [results[1], results[0]] : results;
    }
}
