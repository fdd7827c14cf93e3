using System.Buffers;

namespace FunctionsRouter.Core.Json;

/// <summary>A stream's content in rented memory, read no further than just past a limit.</summary>
internal readonly struct PooledBuffer(byte[] array, int length, bool isOverLimit) : IDisposable
{
    private const int FirstSize = 4096;

    public Span<byte> Bytes => array.AsSpan(0, length);

    public Memory<byte> Memory => array.AsMemory(0, length);

    public bool IsOverLimit => isOverLimit;

    public static async ValueTask<PooledBuffer> ReadAsync(Stream stream, int limit, CancellationToken cancellation)
    {
        var array = ArrayPool<byte>.Shared.Rent(FirstSize);
        var length = 0;
        while (length <= limit)
        {
            var room = Math.Min(array.Length, limit + 1) - length;
            var count = await stream.ReadAsync(array.AsMemory(length, room), cancellation);
            if (count == 0)
            {
                break;
            }

            length += count;
            if (length == array.Length)
            {
                array = Doubled(array);
            }
        }

        return new(array, length, length > limit);
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(array);

    private static byte[] Doubled(byte[] full)
    {
        var larger = ArrayPool<byte>.Shared.Rent(2 * full.Length);
        full.CopyTo(larger, 0);
        ArrayPool<byte>.Shared.Return(full);
        return larger;
    }
}
