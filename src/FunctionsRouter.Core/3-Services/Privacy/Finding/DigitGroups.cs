using System.Runtime.CompilerServices;

namespace FunctionsRouter.Core.Privacy;

/// <summary>A number as people write one: a few groups of digits, with spaces, dashes, dots or brackets between them.</summary>
internal ref struct DigitGroups
{
    private const int MaxGroups = 8;

    private readonly ReadOnlySpan<char> _text;
    private Places _starts;
    private Places _ends;

    /// <param name="isLoose">For numbers with a checksum, whose groups may stand further apart, and run on to the next line.</param>
    public DigitGroups(ReadOnlySpan<char> text, int start, bool isLoose = false)
    {
        _text = text;
        for (
            var at = start;
            Count < MaxGroups && char.IsAsciiDigit(text.At(at));
            at = isLoose ? text.AfterGap(at) : AfterSeparator(text, at, mayBeSlash: Count == 1 && text[start] == '0' && at - start >= 3)
        )
        {
            _starts[Count] = at;
            while (char.IsAsciiDigit(text.At(at)))
            {
                at++;
            }

            _ends[Count++] = at;
        }
    }

    public int Count { get; }

    public readonly ReadOnlySpan<char> this[int group] => _text[_starts[group].._ends[group]];

    public readonly int End(int groups) => _ends[groups - 1];

    /// <summary>The first character between this group and the next. All spaces count as one kind, and so do all dashes.</summary>
    public readonly char After(int group) =>
        _text.At(_ends[group]) switch
        {
            var c when c.IsSpace() => ' ',
            var c when c.IsDash() => '-',
            var c => c,
        };

    public readonly int Digits(int groups)
    {
        var digits = 0;
        for (var i = 0; i < groups; i++)
        {
            digits += this[i].Length;
        }

        return digits;
    }

    /// <summary>Whether the groups from <paramref name="first"/> on have these lengths.</summary>
    public readonly bool Has(int first, params ReadOnlySpan<int> lengths)
    {
        for (var i = 0; i < lengths.Length; i++)
        {
            if (first + i >= Count || this[first + i].Length != lengths[i])
            {
                return false;
            }
        }

        return true;
    }

    public readonly bool HasOneSeparator(int first, int groups)
    {
        for (var i = first + 1; i < groups - 1; i++)
        {
            if (After(i) != After(first))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a number can end after so many groups, rather than run on as an id, a decimal or a time.</summary>
    public readonly bool EndsAfter(int groups)
    {
        var (next, then) = (After(groups - 1), _text.At(End(groups) + 1));
        return next is '.' or '-' or ':' ? !char.IsAsciiDigit(then) : !next.IsWordPart() || next == 'x' && char.IsAsciiDigit(then);
    }

    private static int AfterSeparator(ReadOnlySpan<char> text, int at, bool mayBeSlash)
    {
        at += text.At(at) == ')' ? 1 : 0;
        at += text.At(at) is var c && (c.IsSpace() || c.IsDash() || c == '.' || mayBeSlash && c == '/') ? 1 : 0;
        return at + (text.At(at) == '(' ? 1 : 0);
    }

    [InlineArray(MaxGroups)]
    private struct Places
    {
        private int _first;
    }
}
