using System.Globalization;
using System.Text;

namespace FunctionsRouter.Tests.Support;

/// <summary>A span as a receiver reads it from OTLP's protocol buffers. The numbers are those of the fields in trace.proto.</summary>
internal sealed record OtlpSpan(string Name, Dictionary<string, string> Attributes)
{
    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute);

    public static IEnumerable<OtlpSpan> Read(byte[] request) =>
        from resource in Field(request, 1)
        from scope in Field(resource, 2)
        from span in Field(scope, 2)
        select new OtlpSpan(Text(span, 5)!, Field(span, 9).ToDictionary(pair => Text(pair, 1)!, pair => Value(Field(pair, 2).Single())));

    private static string Value(byte[] any) =>
        Text(any, 1)
        ?? Field(any, 3).Select(bytes => $"{BitConverter.ToInt64(bytes)}").FirstOrDefault()
        ?? Field(any, 4).Select(bytes => BitConverter.ToDouble(bytes).ToString(CultureInfo.InvariantCulture)).FirstOrDefault("");

    private static string? Text(byte[] message, int number) => Field(message, number).Select(Encoding.UTF8.GetString).FirstOrDefault();

    private static IEnumerable<byte[]> Field(byte[] message, int number)
    {
        using var reader = new BinaryReader(new MemoryStream(message));
        while (reader.BaseStream.Position < message.Length)
        {
            var tag = reader.Read7BitEncodedInt();
            var value = (tag & 7) switch
            {
                0 => BitConverter.GetBytes(reader.Read7BitEncodedInt64()),
                1 => reader.ReadBytes(8),
                2 => reader.ReadBytes(reader.Read7BitEncodedInt()),
                _ => reader.ReadBytes(4),
            };
            if (tag >> 3 == number)
            {
                yield return value;
            }
        }
    }
}
