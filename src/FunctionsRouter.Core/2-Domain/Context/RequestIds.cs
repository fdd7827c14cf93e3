using System.Globalization;

namespace FunctionsRouter.Core.Context;

/// <summary>An id names the instance and the moment of its request, so that any instance can find what was recorded of it.</summary>
internal sealed class RequestIds(TimeProvider time)
{
    public const string Prefix = "req_";

    private const int InstanceDigits = 8;
    private const int TimeDigits = 11;
    private const int CountDigits = 8;

    private uint _count;

    public string Instance { get; } = Guid.NewGuid().ToString("N")[..InstanceDigits];

    public string Next() => $"{Prefix}{Instance}{time.GetUtcNow().ToUnixTimeMilliseconds():x11}{Interlocked.Increment(ref _count):x8}";

    public static (string Instance, DateTimeOffset At)? Read(string id)
    {
        if (id.Length != Prefix.Length + InstanceDigits + TimeDigits + CountDigits || !id.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return null;
        }

        var instance = id.Substring(Prefix.Length, InstanceDigits);
        var moment = id.AsSpan(Prefix.Length + InstanceDigits, TimeDigits);
        return long.TryParse(moment, NumberStyles.AllowHexSpecifier, null, out var ms)
            ? (instance, DateTimeOffset.FromUnixTimeMilliseconds(ms))
            : null;
    }
}
