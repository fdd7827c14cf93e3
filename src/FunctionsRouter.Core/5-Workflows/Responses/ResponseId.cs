using System.Buffers;
using System.Security.Cryptography;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Core.Responses;

/// <summary>
/// Says where a response is stored. Turns that follow one another share a segment, which one query reads.
/// An item's id holds its response's, so an item needs no row of its own.
/// </summary>
internal sealed record ResponseId(string Segment, int Position, string Own)
{
    private const string Prefix = "resp_";
    private const int PartLength = 16;
    private const int Length = 2 * PartLength + 2;
    private const int LastPosition = 99;

    private static readonly SearchValues<char> Hex = SearchValues.Create("0123456789abcdef");

    public string Row => $"{Position:x2}{Own}";

    public static ResponseId New() => new(RandomPart(), 0, RandomPart());

    /// <summary>The same run always gives the same id.</summary>
    public static ResponseId OfRun(string runId)
    {
        var digest = Digest.Of(runId, 2 * PartLength);
        return new(digest[..PartLength], 0, digest[PartLength..]);
    }

    public static ResponseId? Parse(string? id) =>
        id?.Length == Prefix.Length + Length && id.StartsWith(Prefix, StringComparison.Ordinal) ? Read(id[Prefix.Length..]) : null;

    /// <summary>The response that holds an item, and whether it does so in its input.</summary>
    public static (ResponseId Response, bool IsInput)? OfItem(string id)
    {
        var rest = id[(id.IndexOf('_') + 1)..];
        return rest.Length > Length && Read(rest[..Length]) is { } response ? (response, rest[Length] == '0') : null;
    }

    /// <summary>The response in another row of this segment.</summary>
    public ResponseId AtRow(string row) => Read(Segment + row)!;

    public ResponseId Next() => Position < LastPosition ? new(Segment, Position + 1, RandomPart()) : New();

    public string Item(string type, int index, bool isInput = false) => $"{ItemPrefix(type)}_{Segment}{Row}{(isInput ? 0 : 1)}{index:x}";

    public override string ToString() => $"{Prefix}{Segment}{Row}";

    private static ResponseId? Read(string digits) =>
        digits.AsSpan().ContainsAnyExcept(Hex)
            ? null
            : new(digits[..PartLength], Convert.ToInt32(digits.Substring(PartLength, 2), 16), digits[^PartLength..]);

    private static string RandomPart() => RandomNumberGenerator.GetHexString(PartLength, lowercase: true);

    private static string ItemPrefix(string type) =>
        type switch
        {
            ItemTypes.Message => "msg",
            ItemTypes.Reasoning => "rs",
            ItemTypes.FunctionCall => "fc",
            ItemTypes.CustomCall => "ctc",
            ItemTypes.SearchCall => "tsc",
            ItemTypes.Image => "ig",
            ItemTypes.Compaction => "cmp",
            _ => "item",
        };
}
