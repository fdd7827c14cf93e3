using System.Globalization;
using System.Xml.Linq;

namespace FunctionsRouter.Core.Documents;

/// <summary>Counts list items and clauses. Word stores no numbers, yet a text refers to "clause 4.2".</summary>
internal sealed class WordNumbering(XElement? numbering)
{
    private const int Levels = 9;
    private const int LongestPattern = 100;

    private static readonly string[] Ones = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    private static readonly string[] Tens = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"];

    private readonly ILookup<int?, XElement> _lists = (numbering?.Elements("num") ?? []).ToLookup(list => list.Number("numId"));
    private readonly ILookup<int?, XElement> _definitions = (numbering?.Elements("abstractNum") ?? []).ToLookup(item =>
        item.Number("abstractNumId")
    );

    // Lists that share a definition go on with one count, unless they name a new start.
    private readonly Dictionary<int, int?[]> _counts = [];
    private readonly HashSet<(int, int)> _begun = [];

    /// <summary>The label of the list's next item, or null if the paragraph is in no list.</summary>
    public string? Next(int? id, int level)
    {
        if (id is null or 0 || level is < 0 or >= Levels)
        {
            return null;
        }

        var list = _lists[id].FirstOrDefault();
        if (list?.Element("abstractNumId").Number() is not { } definition)
        {
            return "-";
        }

        XElement? At(IEnumerable<XElement> items, int index) => items.Take(Levels).FirstOrDefault(item => item.Number("ilvl") == index);
        XElement? Setting(int index, string name) =>
            (At(list.Elements("lvlOverride"), index)?.Element("lvl") ?? At(_definitions[definition].Elements("lvl"), index))?.Element(name);
        int Start(int index) => Setting(index, "start").Number() ?? 1;

        var counts = _counts[definition] = _counts.GetValueOrDefault(definition) ?? new int?[Levels];
        var restart = _begun.Add((id.Value, level)) ? At(list.Elements("lvlOverride"), level)?.Element("startOverride").Number() : null;
        counts[level] = restart ?? counts[level] + 1 ?? Start(level);
        counts.AsSpan(level + 1).Clear();
        if (
            Setting(level, "numFmt").Attr("val") == "bullet"
            || Setting(level, "lvlText").Attr("val") is not { Length: <= LongestPattern } label
        )
        {
            return "-";
        }

        for (var index = 0; index <= level; index++)
        {
            var number = Spell(counts[index] ??= Start(index), Setting(index, "numFmt").Attr("val"));
            label = label.Replace($"%{index + 1}", number, StringComparison.Ordinal);
        }

        return label.Length > 0 ? label : null;
    }

    private static string Spell(int number, string? format) =>
        (format, number) switch
        {
            ("none", _) => "",
            ("lowerLetter", > 0 and < 100) => new((char)('a' + (number - 1) % 26), (number + 25) / 26),
            ("lowerRoman", > 0 and < 100) => Tens[number / 10] + Ones[number % 10],
            ("upperLetter", _) => Spell(number, "lowerLetter").ToUpperInvariant(),
            ("upperRoman", _) => Spell(number, "lowerRoman").ToUpperInvariant(),
            _ => number.ToString(format == "decimalZero" ? "00" : "0", CultureInfo.InvariantCulture),
        };
}
