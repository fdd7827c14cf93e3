using System.Text;
using Azure.Data.Tables;
using FunctionsRouter.Core.State;

namespace FunctionsRouter.Storage;

/// <summary>The stored form of a value: its JSON, spread over the properties J0, J1 and so on.</summary>
internal static class TableRows
{
    public const string Expires = "Expires";

    private const string Name = "Name";
    private const int PropertyLength = 30_000;
    private const int LongestKey = 400;

    public static TableEntity From<T>(StateKey key, T value, DateTimeOffset? expires)
    {
        var entity = new TableEntity(Encode(key.Partition), Encode(key.Row)) { [Name] = key.Row };
        if (expires is { } at)
        {
            entity[Expires] = at.ToUniversalTime();
        }

        var json = RouterJson.Serialize(value);
        var start = 0;
        for (var part = 0; start < json.Length; part++)
        {
            var length = Math.Min(PropertyLength, json.Length - start);
            if (char.IsHighSurrogate(json[start + length - 1]))
            {
                length++;
            }

            // The brackets keep white space at either end from being trimmed on the way.
            entity[$"J{part}"] = $"[{json.AsSpan(start, length)}]";
            start += length;
        }

        return entity;
    }

    public static Stored<T> Read<T>(TableEntity entity)
    {
        var json = new StringBuilder();
        for (var part = 0; entity.GetString($"J{part}") is { } text; part++)
        {
            json.Append(text.AsSpan(1..^1));
        }

        return new(entity.GetString(Name), RouterJson.Deserialize<T>(json.ToString()), entity.ETag.ToString());
    }

    public static bool IsLive(TableEntity entity, DateTimeOffset now) => !(entity.GetDateTimeOffset(Expires) <= now);

    /// <summary>Any text as a legal key that needs no quoting in a filter. Letters and digits keep their order.</summary>
    public static string Encode(string text)
    {
        var key = new StringBuilder("k", text.Length + 1);
        foreach (var c in text)
        {
            key.Append(char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' ? $"{c}" : $"~{(int)c:x}~");
        }

        return key.Length <= LongestKey ? key.ToString() : $"h{Digest.Of(text, 64)}";
    }
}
