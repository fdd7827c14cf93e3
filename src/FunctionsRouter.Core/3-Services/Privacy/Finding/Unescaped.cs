using System.Globalization;

namespace FunctionsRouter.Core.Privacy;

/// <summary>A text with its JSON escapes read, however often it was escaped. A tool's result often holds JSON, and there \n touches the next word.</summary>
internal sealed class Unescaped
{
    // After each escape: the place in the result, and how many characters it has lost by then.
    private readonly List<int> _places = [];
    private readonly List<int> _lost = [];

    public Unescaped(ReadOnlySpan<char> source)
    {
        var result = new char[source.Length];
        var (read, written) = (0, 0);
        while (read < source.Length)
        {
            var plain = source[read..].IndexOf('\\') is var at and >= 0 ? at : source.Length - read;
            var slashes = source[(read + plain)..].IndexOfAnyExcept('\\') is var run and >= 0 ? run : source.Length - read - plain;
            var (character, width) = Escape(source[(read + plain + slashes)..]);
            var kept = width == 0 ? plain + slashes : plain;
            source.Slice(read, kept).CopyTo(result.AsSpan(written));
            (read, written) = (read + plain + slashes + width, written + kept);
            if (width > 0)
            {
                result[written++] = character;
                _places.Add(written);
                _lost.Add(read - written);
            }
        }

        Text = result.AsMemory(0, written);
    }

    public ReadOnlyMemory<char> Text { get; }

    public int PlaceInSource(int place)
    {
        var index = _places.BinarySearch(place);
        index = index < 0 ? ~index - 1 : index;
        return index < 0 ? place : place + _lost[index];
    }

    private static (char Character, int Width) Escape(ReadOnlySpan<char> rest) =>
        rest switch
        {
            ['u', _, _, _, _, ..]
                when ushort.TryParse(rest[1..5], NumberStyles.AllowHexSpecifier, null, out var code) && !char.IsSurrogate((char)code) => (
                (char)code,
                5
            ),
            ['n', ..] => ('\n', 1),
            ['r', ..] => ('\r', 1),
            ['t', ..] => ('\t', 1),
            ['"' or '/', ..] => (rest[0], 1),
            _ => default,
        };
}
