using System.Buffers;

namespace FunctionsRouter.Core.Json;

/// <summary>A stream's content in rented memory, read no further than just past a limit.</summary>
internal readonly struct PooledBuffer(byte[] array, int length, bool isOverLimit) : IDisposable
{
    public Span<byte> Bytes => array.AsSpan(0, length);

    public bool IsOverLimit => isOverLimit;

    public static async ValueTask<PooledBuffer> ReadAsync(Stream stream, int limit, CancellationToken cancellation)
    {
        var (array, length) = (ArrayPool<byte>.Shared.Rent(4096), 0);
        while (
            length <= limit
            && await stream.ReadAsync(array.AsMemory(length, Math.Min(array.Length, limit + 1) - length), cancellation) is var count and > 0
        )
        {
            if ((length += count) == array.Length)
            {
                var larger = ArrayPool<byte>.Shared.Rent(2 * length);
                array.CopyTo(larger, 0);
                ArrayPool<byte>.Shared.Return(array);
                array = larger;
            }
        }

        return new(array, length, length > limit);
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(array);
}
