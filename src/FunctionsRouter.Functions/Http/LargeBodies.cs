using FunctionsRouter.Core.Access;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Functions.Http;

/// <summary>
/// Bounds the memory that large requests hold on one instance. Each takes a few times its size until it is answered,
/// so those beyond the bound wait unread. Neither a key nor one user's token can take all of the room.
/// </summary>
internal sealed class LargeBodies(TimeProvider time)
{
    public const int Threshold = 1 << 20;

    private const int BytesForAll = 120 << 20;
    private const int BytesForAKey = 80 << 20;
    private const int BytesForAUser = 40 << 20;
    private const int WaitingForACaller = 100;
    private const int CollectAfter = 16 << 20;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(60);

    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(230);

    private readonly Lock _gate = new();

    // In order of arrival.
    private readonly List<Room> _waiting = [];
    private readonly List<Room> _taken = [];
    private int _uncollected;

    /// <summary>Null if no room came free in time.</summary>
    public async Task<Room?> EnterAsync(Caller caller, int bytes, CancellationToken cancellation)
    {
        var room = new Room(this, caller, bytes);
        lock (_gate)
        {
            if (_waiting.Count(other => other.Subject == room.Subject) >= WaitingForACaller)
            {
                return null;
            }

            _waiting.Add(room);
            LetIn();
        }

        using var wait = new Watchdog(time, cancellation);
        wait.Expect("room", LongestWait);
        await room.Granted.Task.WaitAsync(wait.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (room.Granted.Task.IsCompleted)
        {
            return room;
        }

        room.Dispose();
        return null;
    }

    /// <summary>A slow sender must not keep its room for ever.</summary>
    public Watchdog LimitRead(CancellationToken cancellation)
    {
        var watchdog = new Watchdog(time, cancellation);
        watchdog.Expect("whole body", LongestRead);
        return watchdog;
    }

    private void Leave(Room room)
    {
        var wasTaken = false;
        Change(() => wasTaken = !_waiting.Remove(room) && _taken.Remove(room));

        // Left to itself, the collector lets the remains of several such requests pile up.
        if (wasTaken && Interlocked.Add(ref _uncollected, room.Bytes) >= CollectAfter)
        {
            _uncollected = 0;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
        }
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            LetIn();
        }
    }

    private void LetIn()
    {
        int Taken(Func<Room, bool> counts) => _taken.Where(counts).Sum(room => room.Bytes);
        foreach (var room in _waiting.ToList())
        {
            var fitsOwnShare =
                Taken(other => other.Key == room.Key) + room.Bytes <= BytesForAKey
                && (room.Subject == room.Key || Taken(other => other.Subject == room.Subject) + room.Bytes <= BytesForAUser);
            if (!fitsOwnShare)
            {
                continue;
            }

            // Smaller ones do not pass it, or it might never fit.
            if (Taken(_ => true) + room.Bytes > BytesForAll)
            {
                return;
            }

            _waiting.Remove(room);
            _taken.Add(room);
            room.Granted.SetResult();
        }
    }

    internal sealed class Room(LargeBodies owner, Caller caller, int bytes) : IDisposable
    {
        public string Key { get; } = caller.KeyId;

        public string Subject { get; } = caller.Subject;

        public int Bytes { get; private set; } = bytes;

        public TaskCompletionSource Granted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void ShrinkTo(int length) => owner.Change(() => Bytes = length);

        public void Dispose() => owner.Leave(this);
    }
}
