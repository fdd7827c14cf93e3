using System.Runtime.InteropServices;
using System.Text;

namespace FunctionsRouter.Tests.Fuzzing;

/// <summary>Changes valid input in a few places, so that most of it still gets past the first checks.</summary>
internal static class Damage
{
    private static readonly string[] Numbers =
        "0 -1 -0 1 3 0.5 1e400 1e-400 1e28 499999999 2147483647 2147483648 99999999999999999999".Split(' ');
    private static readonly string[] Others = ["null", "true", "false", "[]", "[null]", "[1]", "[\"\"]", "{}", "[{}]", "{\"\":0}"];

    private static readonly string[] Texts =
    [
        .. new[]
        {
            "",
            " ",
            @"\ud800",
            @"a\udc00\ud83d",
            @"\u0000",
            @"\r\n\r\n",
            "(",
            "{",
            "[]",
            "null",
            "é🙂",
            "data:",
            "data:;base64,=",
            "#",
            "#/",
        }
            .Concat([@"{\""a\"":1,\""a\"":2}", new('x', 5000), Nested("1", 64), $@"{{\""a\"":{Nested("1", 62)}}}"])
            .Select(text => $"\"{text}\""),
    ];

    /// <param name="json">Written with single quotes.</param>
    public static string Json(string json, Random random)
    {
        var text = TestJson.Quoted(json);
        for (var changes = random.Pick(1, 1, 2, 3); changes > 0; changes--)
        {
            var root = JsonElement.Parse(text, new() { MaxDepth = 1000 });
            List<JsonElement> all = [.. Values(root)];
            var (target, seen) = (random.Next(all.Count), 0);
            string Write(JsonElement value) => seen++ == target ? Changed(value, all, random) : Joined(value, Members(value, Write));

            text = Write(root);
        }

        return text;
    }

    /// <summary>Drops, repeats, moves or damages a few events.</summary>
    public static List<string> Events(IEnumerable<string> valid, Func<string, string> damage, Random random)
    {
        List<string> events = [.. valid];
        foreach (var at in random.GetItems([.. Enumerable.Range(0, events.Count)], random.Next(3)).Distinct())
        {
            events[at] = damage(events[at]);
        }

        for (var changes = random.Next(3); changes > 0; changes--)
        {
            var moved = random.Pick([.. events]);
            if (random.Next(3) > 0)
            {
                events.Remove(moved);
            }

            if (random.Next(3) > 0 || events.Count == 0)
            {
                events.Insert(random.Next(events.Count + 1), moved);
            }
        }

        return events;
    }

    /// <summary>Overwrites, removes and repeats short stretches, and may cut the end off.</summary>
    /// <param name="within">Only this many bytes at the start are changed.</param>
    public static byte[] Bytes(byte[] valid, Random random, int within = int.MaxValue)
    {
        var bytes = valid;
        for (var changes = random.Next(1, 4); changes > 0 && bytes.Length > 0; changes--)
        {
            var from = random.Next(Math.Min(within, bytes.Length));
            var to = Math.Min(bytes.Length, from + random.Next(1, 9));
            bytes = random.Next(6) switch
            {
                0 => bytes[..from],
                1 => [.. bytes[..from], .. bytes[to..]],
                2 => [.. bytes[..to], .. bytes[from..]],
                3 => [.. bytes[..from], .. random.GetItems("\"\"\n\r,;\t\\{}[]\0"u8, to - from), .. bytes[from..]],
                _ => [.. bytes[..from], .. random.GetItems<byte>([0, 0x7f, 0x80, 0xff, (byte)random.Next(256)], to - from), .. bytes[to..]],
            };
        }

        return bytes;
    }

    private static string Changed(JsonElement value, List<JsonElement> all, Random random)
    {
        var members = Members(value, member => member.GetRawText());
        if (members.Count > 0 && random.Next(4) > 0)
        {
            var at = random.Next(members.Count);
            var name = value.IsObject() ? $"{Name(random.Pick([.. all.SelectMany(other => other.Fields())]))}:" : "";
            return Joined(
                value,
                random.Next(4) switch
                {
                    0 => [.. members[..at], .. members[(at + 1)..]],
                    1 => [.. members, members[at]],
                    2 => [.. members[at..], .. members[..at]],
                    _ => [.. members, name + random.Pick(random.Pick(Others), random.Pick([.. all]).GetRawText())],
                }
            );
        }

        return random.Next(8) switch
        {
            0 or 1 => random.Pick([.. all.Where(other => other.ValueKind == value.ValueKind)]).GetRawText(),
            2 => Nested(value.GetRawText(), random.Pick(1, random.Next(52, 65))),
            3 or 4 or 5 => random.Pick(value.IsText() ? Texts : Numbers),
            _ => random.Pick(random.Pick(Others, Others, Texts, Numbers)),
        };
    }

    private static IEnumerable<JsonElement> Values(JsonElement value) =>
        value.Items().Concat(value.Fields().Select(field => field.Value)).SelectMany(Values).Prepend(value);

    private static List<string> Members(JsonElement value, Func<JsonElement, string> write) =>
        [.. value.Items().Select(write), .. value.Fields().Select(field => $"{Name(field)}:{write(field.Value)}")];

    private static string Joined(JsonElement value, List<string> members) =>
        value.IsObject() ? $"{{{string.Join(',', members)}}}"
        : value.IsArray() ? $"[{string.Join(',', members)}]"
        : value.GetRawText();

    private static string Name(JsonProperty field) => $"\"{Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(field))}\"";

    private static string Nested(string json, int depth) => new string('[', depth) + json + new string(']', depth);
}
