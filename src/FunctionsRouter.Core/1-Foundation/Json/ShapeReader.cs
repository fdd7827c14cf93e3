using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json.Serialization.Metadata;

namespace FunctionsRouter.Core.Json;

/// <summary>
/// Reads JSON that a person wrote into a record, forgiving letter case and collecting every fault with its path.
/// The record is the only description of the shape: its types, [Required] and [Range].
/// </summary>
internal sealed class ShapeReader
{
    private const int MaxFaults = 100;
    private readonly List<Fault> _faults = [];

    public static Result<T> Read<T>(JsonElement json, string path = "")
        where T : new()
    {
        var (value, faults) = ReadAround<T>(json, path);
        return faults.Count == 0 ? value : RouterError.FromFaults(ErrorCode.InvalidRequest, faults);
    }

    /// <summary>Leaves faulty values at their defaults, so that further checks can run and be reported together.</summary>
    public static (T Value, List<Fault> Faults) ReadAround<T>(JsonElement json, string path = "")
        where T : new()
    {
        var (clean, faults) = Tidy(json, typeof(T), path);
        return (clean.Deserialize<T>(RouterJson.Options) ?? new(), faults);
    }

    /// <summary>Gives JSON again, with names spelled as the record has them, for a caller that must know which were left out.</summary>
    public static (JsonNode? Json, List<Fault> Faults) Tidy(JsonElement json, Type type, string path = "")
    {
        var reader = new ShapeReader();
        return (reader.Read(json, type, path), reader._faults);
    }

    private JsonNode? Read(JsonElement json, Type type, string path, RangeAttribute? range = null)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var info = RouterJson.Options.GetTypeInfo(type);
        return info.Kind switch
        {
            _ when type == typeof(JsonElement) => json.Node(),
            JsonTypeInfoKind.Object when json.IsObject() => ReadRecord(json, info, path),
            JsonTypeInfoKind.Dictionary when json.IsObject() => ReadMap(json, info.ElementType!, path, range),
            JsonTypeInfoKind.Object or JsonTypeInfoKind.Dictionary => Refuse(path, "must be an object, in { }."),
            JsonTypeInfoKind.Enumerable when json.IsArray() => ReadList(json, info.ElementType!, path),
            JsonTypeInfoKind.Enumerable => Refuse(path, "must be a list, in [ ]."),
            _ when type.IsEnum => ReadChoice(json, type, path),
            _ when type == typeof(string) => json.IsText() ? json.Node() : Refuse(path, "must be text, in double quotes."),
            _ when type == typeof(DateOnly) => ReadDate(json, path),
            _ when type == typeof(DateTimeOffset) => ReadTime(json, path),
            _ when type == typeof(bool) => ReadBoolean(json, path),
            _ => ReadNumber(json, type, path, range),
        };
    }

    private JsonObject ReadRecord(JsonElement json, JsonTypeInfo info, string path)
    {
        var properties = info.Properties.Where(property => property.Set is not null).ToList();
        var names = properties.ConvertAll(property => property.Name);
        var record = new JsonObject();
        var seen = new HashSet<string>();
        foreach (var field in json.Fields().Where(field => field.Name != "$schema"))
        {
            if (properties.Find(property => Spelling.Same(property.Name, field.Name)) is not { } property)
            {
                Refuse(Join(path, Spelling.Shorten(field.Name)), $"is not a known name. {Spelling.Suggest(field.Name, names)}");
                continue;
            }

            if (!field.Value.Exists())
            {
                continue;
            }

            var at = Join(path, property.Name);
            if (!seen.Add(property.Name))
            {
                Refuse(at, "is given twice. Keep one.");
            }
            else if (Read(field.Value, property.PropertyType, at, Attribute<RangeAttribute>(property)) is { } value)
            {
                record[property.Name] = value;
            }
        }

        var required = properties.Where(property => Attribute<RequiredAttribute>(property) is not null);
        foreach (var missing in required.Where(property => !seen.Contains(property.Name)))
        {
            Refuse(Join(path, missing.Name), "is required. Add it.");
        }

        return record;
    }

    private JsonObject ReadMap(JsonElement json, Type valueType, string path, RangeAttribute? range)
    {
        var map = new JsonObject();
        foreach (var field in json.Fields())
        {
            var at = Join(path, Spelling.Shorten(field.Name));
            if (map.ContainsKey(field.Name))
            {
                Refuse(at, "is given twice. Keep one.");
            }
            else if (Read(field.Value, valueType, at, range) is { } value)
            {
                map[field.Name] = value;
            }
        }

        return map;
    }

    private JsonArray ReadList(JsonElement json, Type itemType, string path)
    {
        // A faulty record keeps its place, so that later checks report the right index.
        JsonObject? StandIn() => RouterJson.Options.GetTypeInfo(itemType).Kind == JsonTypeInfoKind.Object ? new JsonObject() : null;
        return json.Items().Select((item, index) => Read(item, itemType, $"{path}[{index}]") ?? StandIn()).ToJsonArray();
    }

    private JsonNode? ReadDate(JsonElement json, string path) =>
        DateOnly.TryParseExact(json.Text()?.Trim(), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? $"{date:O}"
            : Refuse(path, "must be a date, written as \"2026-12-31\".");

    // Only ISO 8601, since 01/02/2027 is another day in each country.
    private JsonNode? ReadTime(JsonElement json, string path) =>
        json.Text()?.Trim() is [>= '0' and <= '9', _, _, _, '-', _, _, '-', _, _, ..] text
        && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? $"{time.ToUniversalTime():O}"
            : Refuse(path, "must be a time, written as \"2026-12-31T23:00:00Z\".");

    private JsonNode? ReadBoolean(JsonElement json, string path) =>
        json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.Node() : Refuse(path, "must be true or false, without quotes.");

    private JsonNode? ReadChoice(JsonElement json, Type type, string path)
    {
        var names = Enum.GetValues(type)
            .Cast<object>()
            .Select(value => JsonSerializer.SerializeToElement(value, type, RouterJson.Options).GetString()!)
            .ToList();
        var text = json.Text() ?? "";
        return names.Find(name => Spelling.Same(name, text))
            ?? Refuse(path, $"cannot be '{Spelling.Shorten(json.ToString())}'. {Spelling.Suggest(text, names)}");
    }

    private JsonNode? ReadNumber(JsonElement json, Type type, string path, RangeAttribute? range)
    {
        var whole = type == typeof(int) || type == typeof(long);
        var min = Convert.ToDouble(range?.Minimum ?? 0, CultureInfo.InvariantCulture);
        var max = Convert.ToDouble(range?.Maximum ?? int.MaxValue, CultureInfo.InvariantCulture);
        if (json.Number() is { } number && number >= min && number <= max && (!whole || double.IsInteger(number)))
        {
            return whole ? (long)number : json.Node();
        }

        return Refuse(path, $"must be a {(whole ? "whole " : "")}number from {min} to {max}{(json.IsText() ? ", without quotes" : "")}.");
    }

    private JsonNode? Refuse(string path, string problem)
    {
        if (_faults.Count < MaxFaults)
        {
            _faults.Add(new(path.Length == 0 ? "$" : path, problem));
        }

        return null;
    }

    private static string Join(string path, string name) => path.Length == 0 ? name : $"{path}.{name}";

    private static T? Attribute<T>(JsonPropertyInfo property) =>
        property.AttributeProvider!.GetCustomAttributes(typeof(T), inherit: true).Cast<T>().FirstOrDefault();
}
