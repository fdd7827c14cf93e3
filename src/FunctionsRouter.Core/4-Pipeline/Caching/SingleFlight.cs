using System.Diagnostics.CodeAnalysis;

namespace FunctionsRouter.Core.Caching;

/// <summary>Lets identical requests in flight share one piece of work. It is cancelled only when all of them have left.</summary>
internal sealed class SingleFlight<T>
{
    private readonly Dictionary<string, Flight> _flights = [];

    public bool IsUnderWay(string key)
    {
        lock (_flights)
        {
            return _flights.ContainsKey(key);
        }
    }

    /// <summary>The first caller for a key runs the work, and awaits it even after leaving. Later ones await its result, and throw when <paramref name="waitLimit"/> ends.</summary>
    /// <param name="keep">Stores the result. It runs before any caller gets that result.</param>
    /// <param name="needsNew">Starts new work rather than take a result that was finished before this call, and is still being stored.</param>
    public async Task<(T Result, bool Led)> JoinAsync(
        string key,
        Func<CancellationToken, Task<T>> work,
        Func<T, Task> keep,
        bool needsNew,
        CancellationToken leaves,
        CancellationToken waitLimit
    )
    {
        var (flight, leads) = JoinOrStart(key, needsNew);

        using var onLeaving = leaves.Register(() => Leave(flight));
        if (!leads)
        {
            return (await flight.Outcome.Task.Unwrap().WaitAsync(waitLimit), false);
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

    private (Flight Flight, bool Leads) JoinOrStart(string key, bool needsNew)
    {
        lock (_flights)
        {
            // Work whose callers have all left is being cancelled, and cannot be joined.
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
