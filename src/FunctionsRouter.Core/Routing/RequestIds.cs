using System.Globalization;

namespace FunctionsRouter.Core.Routing;

/// <summary>An id names the instance and the moment of its request, so that any instance can find what was recorded of it.</summary>
internal sealed class RequestIds(TimeProvider time)
{
    private const int Length = 4 + 8 + 11 + 8;

    private uint _count;

    public string Instance { get; } = Guid.NewGuid().ToString("N")[..8];

    public string Next() => $"req_{Instance}{time.GetUtcNow().ToUnixTimeMilliseconds():x11}{Interlocked.Increment(ref _count):x8}";

    public static (string Instance, DateTimeOffset At)? Read(string id) =>
        id.Length == Length
        && id.StartsWith("req_", StringComparison.Ordinal)
        && long.TryParse(id.AsSpan(12, 11), NumberStyles.AllowHexSpecifier, null, out var ms)
            ? (id[4..12], DateTimeOffset.FromUnixTimeMilliseconds(ms))
            : null;
}
