using System.Numerics;

namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>
/// Finds the row of a feature's hash. A prompt makes hundreds of lookups in a table that is larger than a core's cache,
/// and here each reads one place in memory, where a Dictionary reads two.
/// </summary>
internal sealed class RowIndex
{
    // Open addressing, at most half full. A row of 0 marks a free slot, so rows are stored from 1.
    private readonly (uint Hash, int Row)[] _slots;

    public RowIndex(uint[] hashes)
    {
        _slots = new (uint, int)[BitOperations.RoundUpToPowerOf2((uint)hashes.Length * 2 + 2)];
        for (var row = 0; row < hashes.Length; row++)
        {
            _slots[SlotOf(hashes[row])] = (hashes[row], row + 1);
        }
    }

    public bool TryFind(uint hash, out int row) => (row = _slots[SlotOf(hash)].Row - 1) >= 0;

    private int SlotOf(uint hash)
    {
        const ulong Spread = 0x9E3779B97F4A7C15;
        var last = _slots.Length - 1;
        var slot = (int)(hash * Spread >> 32) & last;
        while (_slots[slot].Row != 0 && _slots[slot].Hash != hash)
        {
            slot = (slot + 1) & last;
        }

        return slot;
    }
}
