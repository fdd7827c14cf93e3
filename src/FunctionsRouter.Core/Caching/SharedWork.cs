using System.Diagnostics.CodeAnalysis;

namespace FunctionsRouter.Core.Caching;

/// <summary>Lets identical requests in flight share one piece of work. It is cancelled only when all of them have left.</summary>
internal sealed class SharedWork<T>
{
    private readonly Dictionary<string, Flight> _flights = [];

    /// <summary>The first to ask does the work, and stays to its end. The others throw when <paramref name="patience"/> ends.</summary>
    /// <param name="keep">Runs before anyone gets the result.</param>
    /// <param name="needsNew">True refuses a result that has arrived already, and is only waiting to be kept.</param>
    public async Task<(T Result, bool Led)> JoinAsync(
        string key,
        Func<CancellationToken, Task<T>> work,
        Func<T, Task> keep,
        bool needsNew,
        CancellationToken leaves,
        CancellationToken patience
    )
    {
        var (flight, leads) = Board(key, needsNew);

        using var onLeaving = leaves.Register(() => Leave(flight));
        if (!leads)
        {
            return (await flight.Outcome.Task.Unwrap().WaitAsync(patience), false);
        }

        var running = LeadAsync(key, flight, work, keep);
        flight.Outcome.SetResult(running);
        return (await running, true);
    }

    private async Task<T> LeadAsync(string key, Flight flight, Func<CancellationToken, Task<T>> work, Func<T, Task> keep)
    {
        try
        {
            var result = await work(flight.Abandoned.Token);
            flight.HasResult = true;
            await keep(result);
            return result;
        }
        finally
        {
            lock (_flights)
            {
                if (_flights.GetValueOrDefault(key) == flight)
                {
                    _flights.Remove(key);
                }
            }
        }
    }

    private (Flight Flight, bool Leads) Board(string key, bool needsNew)
    {
        lock (_flights)
        {
            // A flight that all have left is being cancelled.
            if (_flights.TryGetValue(key, out var flight) && flight.Waiting > 0 && !(needsNew && flight.HasResult))
            {
                flight.Waiting++;
                return (flight, Leads: false);
            }

            flight = new() { Waiting = 1 };
            _flights[key] = flight;
            return (flight, Leads: true);
        }
    }

    private void Leave(Flight flight)
    {
        lock (_flights)
        {
            if (--flight.Waiting > 0)
            {
                return;
            }
        }

        flight.Abandoned.Cancel();
    }

    [SuppressMessage("Design", "CA1001", Justification = "A source without a timer or a wait handle holds nothing to dispose.")]
    private sealed class Flight
    {
        public CancellationTokenSource Abandoned { get; } = new();

        public TaskCompletionSource<Task<T>> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Waiting { get; set; }

        public bool HasResult { get; set; }
    }
}
