using System.Diagnostics.CodeAnalysis;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Core.Circuits;

/// <summary>One circuit on one instance: the stored state, plus what has been seen here since.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A SemaphoreSlim without a wait handle holds nothing to dispose.")]
internal sealed class LocalCircuit
{
    private static readonly TimeSpan LongestWaitToWrite = TimeSpan.FromSeconds(3);

    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _writing = new(1);
    private Observations _unsent;
    private Outcome _lastFailure = Outcome.Transient;
    private volatile Circuit _current = Circuit.Closed;

    public Circuit Current => _current;

    public bool HasNews => _unsent != default;

    /// <summary>Changes around each write, so that a read which began earlier is not taken for the newer state.</summary>
    public int Revision { get; private set; }

    public void Observe(Observations seen, Outcome outcome, CircuitSettings settings, DateTimeOffset now)
    {
        // The usual case, a healthy model that answered, leaves nothing to store.
        if (outcome == Outcome.Success && _current is { Streak: 0, Opening: null } && settings.FailureRate is null)
        {
            return;
        }

        lock (_gate)
        {
            if (outcome != Outcome.Success)
            {
                _lastFailure = outcome;
            }

            var before = _current;
            _current = before.After(seen, _lastFailure, settings, now);

            // While it is open nothing is counted, and only a later deadline is news.
            var news = before.Opening is null ? seen with { Opening = _current.Opening } : new(0, 0, 0, seen.Opening);
            _unsent = _unsent.Then(news);
        }
    }

    public void Adopt(Circuit stored, int revision, CircuitSettings settings, DateTimeOffset now)
    {
        lock (_gate)
        {
            var isWriting = _writing.CurrentCount == 0;
            if (revision == Revision && !isWriting)
            {
                _current = stored.After(_unsent, _lastFailure, settings, now);
            }
        }
    }

    public Circuit ChangeLocally(Func<Circuit, Circuit> change)
    {
        lock (_gate)
        {
            _current = change(_current);
            _unsent = _current.Opening is null ? default : _unsent with { Opening = _current.Opening };
            return _current;
        }
    }

    /// <summary>Stores what was seen here, and then <paramref name="change"/>, in one update.</summary>
    public async Task<Circuit> WriteAsync(
        Func<Circuit, Circuit> change,
        Func<Func<Circuit?, Circuit?>, Task<Circuit?>> update,
        CircuitSettings settings,
        TimeProvider time
    )
    {
        if (!await _writing.WaitAsync(LongestWaitToWrite))
        {
            return ChangeLocally(change);
        }

        Observations sending;
        Circuit? written = null;
        lock (_gate)
        {
            sending = _unsent;
            _unsent = default;
        }

        try
        {
            written = await update(stored => change((stored ?? Circuit.Closed).After(sending, _lastFailure, settings, time.GetUtcNow())));
            return written!;
        }
        finally
        {
            lock (_gate)
            {
                Revision++;
                if (written is null)
                {
                    _unsent = sending.Then(_unsent);
                }
                else
                {
                    _current = written.After(_unsent, _lastFailure, settings, time.GetUtcNow());
                }
            }

            _writing.Release();
        }
    }
}
